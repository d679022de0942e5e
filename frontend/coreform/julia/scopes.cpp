#include "frontend/coreform/julia/scopes.h"

#include <utility>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

bool opens_scope(Form form) {
  return form == Form::function || form == Form::loop || form == Form::let || form == Form::comprehension ||
         form == Form::generator;
}

void refuse_if_reached(Syntax& syntax, std::string message) {
  syntax = {Form::unsupported, syntax.span, {}, std::move(message)};
}

class Resolver {
 public:
  explicit Resolver(GlobalNames& globals) : globals_(globals) {}

  void resolve(Syntax& syntax) {
    switch (syntax.form) {
      case Form::name: return resolve_name(syntax);
      case Form::function: return resolve_function(syntax);
      case Form::let: return resolve_let(syntax);
      case Form::loop: return resolve_clauses(syntax, {true, exits_.may_return});
      case Form::while_loop: return resolve_while(syntax);
      case Form::comprehension:
      case Form::generator: return resolve_clauses(syntax, {});
      case Form::pair: return resolve(syntax.children[1]);
      case Form::local:
        if (scopes_.empty())
          return refuse_if_reached(syntax, "'local' is only for the inside of a function, loop or 'let'");
        [[fallthrough]];
      case Form::global:
      case Form::definition:
      case Form::assignment: declare_targets(syntax); break;
      case Form::break_loop:
      case Form::continue_loop:
        if (!exits_.may_break)
          refuse_if_reached(syntax, ir::quote(syntax.span.text()) + " is not inside a loop");
        break;
      case Form::return_value:
        if (!exits_.may_return) refuse_if_reached(syntax, "'return' is not directly inside a function");
        break;
      default: break;
    }
    for (Syntax& child : syntax.children) resolve(child);
  }

 private:
  struct Exits {
    bool may_break = false;
    bool may_return = false;
  };
  enum class Binding : std::uint8_t { assigned, fresh, global };

  bool find_local(const std::string& name, std::uint32_t& scopes_out, std::uint32_t& slot) const {
    for (std::uint32_t out = 0; out < scopes_.size(); ++out) {
      const auto& scope = scopes_[scopes_.size() - 1 - out];
      if (const auto found = scope.find(name); found != scope.end()) {
        scopes_out = found->second == Syntax::global ? Syntax::global : out;
        slot = found->second;
        return true;
      }
    }
    return false;
  }

  void resolve_name(Syntax& name) {
    find_local(name.text, name.scopes_out, name.slot);
    if (name.scopes_out == Syntax::global) name.slot = globals_.slot_of(name.text);
  }

  void declare(Syntax& pattern, Binding binding) {
    if (pattern.form == Form::tuple) {
      for (Syntax& part : pattern.children) declare(part, binding);
    } else if (pattern.form == Form::annotated || pattern.form == Form::splat) {
      declare(pattern.children[0], binding);
    } else if (pattern.form == Form::name && !scopes_.empty()) {
      if (binding == Binding::global) {
        scopes_.back().try_emplace(pattern.text, Syntax::global);
      } else if (binding == Binding::fresh || !find_local(pattern.text, pattern.scopes_out, pattern.slot)) {
        scopes_.back().try_emplace(pattern.text, scopes_.back().size());
      }
    }
  }

  void declare_targets(Syntax& syntax) {
    if (syntax.form == Form::local || syntax.form == Form::global) {
      Syntax& inner = syntax.children[0];
      const bool has_value = inner.form == Form::assignment || inner.form == Form::definition;
      declare(has_value ? inner.children[0] : inner,
              syntax.form == Form::local ? Binding::fresh : Binding::global);
    } else if ((syntax.form == Form::assignment && !syntax.dotted) || syntax.form == Form::definition ||
               syntax.form == Form::opaque) {
      declare(syntax.children[0], Binding::assigned);
    }
  }

  /// Declares what is assigned in `syntax`, outside the scopes that it opens.
  void declare_all(Syntax& syntax) {
    if (syntax.form == Form::while_loop) return declare_all(syntax.children[0]);
    if (opens_scope(syntax.form)) return;
    declare_targets(syntax);
    for (Syntax& child : syntax.children) declare_all(child);
  }

  void bind(Syntax& pattern) {
    // A parameter may have the name of its own type.
    if (pattern.form == Form::annotated) {
      resolve(pattern.children[1]);
      return bind(pattern.children[0]);
    }
    declare(pattern, Binding::fresh);
    resolve(pattern);
  }

  void resolve_body(Syntax& body, Exits exits) {
    const Exits outer = std::exchange(exits_, exits);
    declare_all(body);
    resolve(body);
    exits_ = outer;
  }

  void close_scope(Syntax& owner) {
    owner.variable_count = static_cast<std::uint32_t>(scopes_.back().size());
    scopes_.pop_back();
  }

  void resolve_function(Syntax& function) {
    const Exits outer = std::exchange(exits_, {});
    scopes_.emplace_back();
    for (const Form form : {Form::type_variable, Form::parameter}) {
      for (Syntax& parameter : function.children) {
        if (parameter.form != form) continue;
        if (parameter.size() == 2) resolve(parameter.children[1]);
        bind(parameter.children[0]);
      }
    }
    resolve_body(function.children.back(), {false, true});
    close_scope(function);
    exits_ = outer;
  }

  void resolve_let(Syntax& let) {
    if (let.size() == 3) resolve(let.children[1]);
    scopes_.emplace_back();
    if (let.size() == 3) bind(let.children[0]);
    resolve_body(let.children.back(), exits_);
    close_scope(let);
  }

  void resolve_while(Syntax& loop) {
    resolve(loop.children[0]);
    scopes_.emplace_back();
    resolve_body(loop.children[1], {true, exits_.may_return});
    close_scope(loop);
  }

  void resolve_clauses(Syntax& owner, Exits exits) {
    const Exits outer = exits_;
    std::vector<Syntax*> open;
    for (std::size_t part = 0; part + 1 < owner.size(); ++part) {
      Syntax& clause = owner.children[part];
      if (clause.form == Form::filter) {
        resolve(clause);
        continue;
      }
      for (std::size_t i = 1; i < clause.size(); i += 2) resolve(clause.children[i]);
      // The rest of a generator may run after its function has returned.
      if (owner.form != Form::loop) exits_ = {};
      scopes_.emplace_back();
      open.push_back(&clause);
      for (std::size_t i = 0; i < clause.size(); i += 2) bind(clause.children[i]);
    }
    resolve_body(owner.children.back(), exits);
    for (; !open.empty(); open.pop_back()) close_scope(*open.back());
    exits_ = outer;
  }

  GlobalNames& globals_;
  std::vector<std::unordered_map<std::string, std::uint32_t>> scopes_;
  Exits exits_;
};

}  // namespace

std::uint32_t GlobalNames::slot_of(const std::string& name) {
  const auto [found, added] = slots_.try_emplace(name, names_.size());
  if (added) names_.push_back(name);
  return found->second;
}

void resolve_names(Syntax& program, GlobalNames& globals) { Resolver(globals).resolve(program); }

}  // namespace deckfn::frontend::julia
