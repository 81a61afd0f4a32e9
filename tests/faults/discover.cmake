# Included by ctest, which sets `runner` and `loopcert`, so that configuring
# needs no Python.
execute_process(COMMAND ${runner} --list OUTPUT_VARIABLE cases
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" cases "${cases}")
foreach(case ${cases})
  add_test(Faults.${case} ${runner} --loopcert ${loopcert} ${case})
  set_tests_properties(Faults.${case} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
