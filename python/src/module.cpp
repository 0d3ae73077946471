// zernix._core, which only the package itself calls.
#include <zernix/version.hpp>

#include "arguments.hpp"
#include "xla/bind.hpp"

NB_MODULE(_core, module) {
  using namespace binding;
  // What a daemon thread or another library's cache holds at exit is never freed, and is no fault.
  // The setting belongs to this module's NB_DOMAIN alone.
  nb::set_leak_warnings(false);
  nb::register_exception_translator([](const std::exception_ptr& error, void* /*payload*/) {
    try {
      std::rethrow_exception(error);
    } catch (const std::logic_error& refusal) {
      PyErr_SetString(PyExc_ValueError, refusal.what());
    }
  });
  module.attr("version") =
      nb::make_tuple(ZERNIX_VERSION_MAJOR, ZERNIX_VERSION_MINOR, ZERNIX_VERSION_PATCH);
  module.def("instruction_set", [] { return std::string(Dispatch::instruction_set()); });
  bind_lists(module);
  bind_plans(module);
  bind_fits(module);
  bind_coefficients(module);
  bind_algebra(module);
  bind_tables(module);
  bind_handlers(module);
}
