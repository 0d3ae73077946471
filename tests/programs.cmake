# The example programs, run as a user runs them.
add_test(NAME examples.demo COMMAND demo)
add_test(NAME examples.pyramid COMMAND pyramid)
add_test(NAME examples.spot_diagram COMMAND spot_diagram)
add_test(NAME examples.through_focus COMMAND through_focus)
add_test(NAME examples.turbulence COMMAND turbulence)

# Runs a program on a file of validation data, and matches its output.
function(zernix_data_test name program file expected)
  add_test(NAME examples.${name}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:${program}> -DFILE=${file} "-DEXPECTED=${expected}"
            "-DOPTIONS=${ARGN}" -P ${CMAKE_CURRENT_SOURCE_DIR}/run_on_data.cmake)
  set_tests_properties(examples.${name} PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED")
endfunction()

zernix_data_test(w7x equilibrium equilibria/w7x.txt "R: 2119 modes, 1000 samples")
zernix_data_test(dshape equilibrium equilibria/dshape.txt "Z: 91 modes")
zernix_data_test(w7x_inverse flux_coordinates equilibria/w7x.txt "1000 points recovered")
zernix_data_test(zygo_spots spot_diagram wavefronts/zygo_surface_nm.csv "spot radius")
zernix_data_test(subaru zernix-fit wavefronts/hsc_wavefront.txt "140124 used.* 0[.]912502[89].*  defocus.*residual .* 0[.]008586")
zernix_data_test(rubin zernix-fit wavefronts/lsst_wavefront.txt "28612 used.* 2[.]3016[0-9]*  piston" --terms=28 --obscuration=0.612)
zernix_data_test(zygo zernix-fit wavefronts/zygo_surface_nm.csv "136359 used.*data +330[.](7|699)[0-9]* +44[.]59[01]" --ordering=fringe37 --norm=peak)
zernix_data_test(fit_json zernix-fit forms/slopes.csv "form.: .slope table.*radius.: 25.*removed.*rms.: 0[.]13071" --format=json --remove=piston,tilt,defocus)
zernix_data_test(fit_parts zernix-fit traps/sensor_report.csv "strehl.: .*ratio.: 0[.]93[0-9]*,.*as.: .wavefront.*WAVEFRONT.*part.: 2" --format=json --remove=tilt,defocus --wavelength=3000 --picture=parts.png)
zernix_data_test(fit_csv zernix-fit forms/points.txt "^index,n,m,coefficient,name.*3,1,-1,0[.]2(5000|4999)" --format=csv --flip-y --residual=residual.csv)
add_test(NAME examples.fit_residual COMMAND zernix-fit residual.csv --picture=residual.png)
set_tests_properties(examples.fit_csv PROPERTIES FIXTURES_SETUP residual)
set_tests_properties(examples.fit_residual PROPERTIES FIXTURES_REQUIRED residual
  PASS_REGULAR_EXPRESSION "317 used.*data +[0-9.]+e-0[67] " SKIP_REGULAR_EXPRESSION "cannot be opened")

add_test(NAME examples.fit_help COMMAND zernix-fit --help)
set_tests_properties(examples.fit_help PROPERTIES PASS_REGULAR_EXPRESSION "--obscuration.*--masked")
add_test(NAME examples.fit_refusal COMMAND zernix-fit ${PROJECT_SOURCE_DIR}/LICENSE)
set_tests_properties(examples.fit_refusal PROPERTIES PASS_REGULAR_EXPRESSION "no grid of numbers")
add_test(NAME examples.fit_streams
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:zernix-fit> -P ${CMAKE_CURRENT_SOURCE_DIR}/zernix_fit/streams.cmake)
