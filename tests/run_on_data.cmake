# Runs PROGRAM on FILE of the validation data with OPTIONS. It must succeed, and print EXPECTED.
if("$ENV{ZERNIX_DATA_DIR}" STREQUAL "")
  message("SKIPPED: set ZERNIX_DATA_DIR to test against ${FILE}")
  return()
endif()
execute_process(COMMAND ${PROGRAM} "$ENV{ZERNIX_DATA_DIR}/${FILE}" ${OPTIONS}
                OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
if(NOT output MATCHES "${EXPECTED}")
  message(FATAL_ERROR "expected ${EXPECTED} in:\n${output}")
endif()
