#pragma once

#include <functional>

#include "runtime/image/contents.h"
#include "runtime/image/loaded.h"

namespace deckfn::runtime::image {

/// The form that is differentiated `by` those inputs. It is an error, with the way out, if there is none.
[[nodiscard]] const Form& form_of(const Function& function, const Indices& by);

/// Puts together what `request` asks of an emitted function. `load` is called only for a sound request.
[[nodiscard]] std::unique_ptr<deckfn_kernel> make_kernel(const Contents& contents, const Function& function,
                                                         const Request& request, const Options& options,
                                                         const std::function<Slots()>& load);

}  // namespace deckfn::runtime::image
