// zernix._core, which only the package itself calls.
#include <zernix/version.hpp>

#include "arguments.hpp"

NB_MODULE(_core, module) {
  using namespace binding;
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
}
