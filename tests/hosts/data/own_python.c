/* Has a Python of its own, whose library and way of loading are the arguments: "global" or "local". */
#include <deckfn_fields.h>
#include <dlfcn.h>

#include "host.h"

#define CALL(type, name) (__extension__(type) dlsym(python, #name))

static void start(void* python) {
  CALL(void (*)(int), Py_InitializeEx)(0);
  REQUIRE(CALL(int (*)(const char*), PyRun_SimpleString)("import sys; sys.hosts_own = True") == 0);
}

static deckfn_fields* stepped_script(void) {
  deckfn_fields* fields;
  if (deckfn_fields_open("settings.py", NULL, NULL, &fields) != DECKFN_OK)
    give_up(__LINE__, deckfn_last_error());
  REQUIRE(deckfn_fields_step(fields, NULL) == DECKFN_OK);
  return fields;
}

int main(int argc, char** argv) {
  REQUIRE(argc == 3);
  void* python = dlopen(argv[1], RTLD_NOW | (strcmp(argv[2], "global") == 0 ? RTLD_GLOBAL : RTLD_LOCAL));
  start(python);
  deckfn_fields* closed_late = stepped_script();
  deckfn_fields* closed_later = stepped_script();
  CALL(void (*)(void), Py_Finalize)();
  REQUIRE(deckfn_fields_step(closed_late, NULL) == DECKFN_ERROR_UNSUPPORTED);
  REQUIRE(strstr(deckfn_last_error(), "finalised"));
  deckfn_fields_close(closed_late);

  /* The next interpreter knows nothing of the scripts of the last. */
  start(python);
  REQUIRE(deckfn_fields_step(closed_later, NULL) == DECKFN_ERROR_UNSUPPORTED);
  deckfn_fields_close(closed_later);
  return 0;
}
