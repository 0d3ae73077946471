# What PROGRAM, which is zernix-fit, writes to each stream, and its exit status.
function(run expected_status)
  execute_process(COMMAND ${PROGRAM} scratch_streams.txt --picture scratch_streams.png ${ARGN}
                  OUTPUT_VARIABLE output ERROR_VARIABLE errors RESULT_VARIABLE status)
  if(NOT status STREQUAL expected_status)
    message(FATAL_ERROR "${ARGN}: the status is ${status}, not ${expected_status}:\n${errors}")
  endif()
  set(output "${output}" PARENT_SCOPE)
  set(errors "${errors}" PARENT_SCOPE)
endfunction()

function(expect variable pattern)
  if(NOT "${${variable}}" MATCHES "${pattern}")
    message(FATAL_ERROR "expected ${pattern} in ${variable}:\n${${variable}}")
  endif()
endfunction()

# The plane 2 + x, and a sample that draws a warning.
file(WRITE scratch_streams.txt "x y z\n1 0 3\n-1 0 1\n0 1 2\n0 -1 2\n0.5 0.5 2.5\n0 0 inf\n")
set(last_warning "zernix-fit: WARNING: [^\n]*infinite[^\n]*\n$")

run(0 --terms 3)
expect(output "piston.*picture: scratch_streams.png\n$")
expect(errors "^${last_warning}")

run(0 --terms 3 --format csv)
expect(output "^index,n,m,coefficient,name\n1,0,0,[^\n]*piston\n2,1,1,[^\n]*tilt\n3,1,-1,[^\n]*tilt\n$")
expect(errors "^aperture: .*RMS.*${last_warning}")

run(0 --terms 3 --format json)
expect(output "^{.*}\n$")
expect(errors "${last_warning}")
string(JSON warning GET "${output}" warnings 0)
expect(warning "infinite")

run(1 --terms 6)
expect(output "^$")
expect(errors "--terms")

file(REMOVE scratch_streams.txt scratch_streams.png)
