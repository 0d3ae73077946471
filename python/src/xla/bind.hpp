// What zernix.jax needs of the module.
#pragma once

#include <nanobind/nanobind.h>

namespace binding {

void bind_handlers(nanobind::module_& module);
void bind_tables(nanobind::module_& module);

}  // namespace binding
