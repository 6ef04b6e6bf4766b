# Run as a script with ROOT and OUTPUT set. Writes the lists of src/base/embedded.h.

# A file of kernels/, with each of its own includes put in place where it is first met.
function(expand file result)
  get_property(seen GLOBAL PROPERTY seen)
  if(";${seen};" MATCHES ";${file};")
    set(${result} "" PARENT_SCOPE)
    return()
  endif()
  set_property(GLOBAL APPEND PROPERTY seen ${file})
  file(READ ${ROOT}/kernels/${file} text)
  string(REGEX MATCHALL "#include \"[^\"]+\"" includes "${text}")
  foreach(line IN LISTS includes)
    string(REGEX REPLACE "#include \"(.+)\"" "\\1" included "${line}")
    expand(${included} inner)
    string(REPLACE "${line}" "${inner}" text "${text}")
  endforeach()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# Adds an array to `arrays`, and its row to `rows`.
function(embed file text)
  get_filename_component(name ${file} NAME_WE)
  string(MAKE_C_IDENTIFIER "${file}" symbol)
  string(HEX "${text}" hex)
  string(REGEX REPLACE "(................................)" "\\1\n" hex "${hex}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${hex}")
  set(arrays "${arrays}static const unsigned char ${symbol}[] = {\n${bytes}0};\n" PARENT_SCOPE)
  set(rows "${rows}{\"${name}\", (const char *)${symbol}}, " PARENT_SCOPE)
endfunction()

foreach(entry entry/dense.cu entry/cuda_reduce.cu entry/cuda_rows.cu entry/cpu_rows.c entry/cuda.cu entry/reference.c
              entry/cpu.c entry/custom.h)
  if(NOT entry STREQUAL entry/custom.h) # which follows another, and so has its includes
    set_property(GLOBAL PROPERTY seen "")
  endif()
  expand(${entry} text)
  embed(${entry} "${text}")
endforeach()
set(lists "const struct embedded embedded_kernels[] = {${rows}{0, 0}};\n")

set(rows "")
file(GLOB examples RELATIVE ${ROOT} ${ROOT}/examples/*.yaml)
foreach(example IN LISTS examples)
  file(READ ${ROOT}/${example} text)
  embed(${example} "${text}")
endforeach()
string(APPEND lists "const struct embedded embedded_examples[] = {${rows}{0, 0}};\n")

file(WRITE ${OUTPUT} "#include \"base/embedded.h\"\n${arrays}${lists}")
