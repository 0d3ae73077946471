# Fails if the library defines a function that the linker could share with code for another
# processor, or if an application that uses it has compiled a kernel or a solver of its own.
execute_process(COMMAND ${NM} --defined-only ${LIBRARY} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [TW] [^\n]+" functions "${listing}")
set(kernels "TileFamily|Newton(Sum|Adjoint)|Triangles|TorusSum|PupilTransform")
if(NOT functions MATCHES "compiled_for_avx512[^;]*(${kernels})")
  message(FATAL_ERROR "${LIBRARY} has no AVX-512 kernels")
endif()
list(FILTER functions EXCLUDE REGEX "compiled_for_|run_compiled|best_level|DispatchTeam|__clang_call_terminate")
if(functions)
  message(FATAL_ERROR "these functions do not name their instruction set: ${functions}")
endif()

execute_process(COMMAND ${NM} ${APPLICATION} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
if(NOT listing MATCHES "run_compiled" OR listing MATCHES "[^\n]*(${kernels})[^\n]*")
  message(FATAL_ERROR "the application does not leave its work to the library: ${CMAKE_MATCH_0}")
endif()

if(MODULE) # Python's. It is not optimised, so each job's runner has a symbol.
  execute_process(COMMAND ${NM} ${MODULE} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "LocalRunnerILb.EE3run[^\n]*" own "${listing}")
  if(own OR NOT listing MATCHES "DispatchRunner3run")
    message(FATAL_ERROR "the Python module runs jobs that the library lacks: ${own}")
  endif()
endif()
