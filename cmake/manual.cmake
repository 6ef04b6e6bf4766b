# Run as a script with TUMBLE set. Writes the man page tumble.1 from the command's own help.

function(add_help)
  execute_process(COMMAND ${TUMBLE} ${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" text "${help}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  file(APPEND tumble.1 ".nf\n${text}.fi\n")
  set(help "${help}" PARENT_SCOPE)
endfunction()

file(WRITE tumble.1 ".TH TUMBLE 1\n.SH NAME\n"
     "tumble \\- integrate ensembles of rigid bodies and underwater vehicles\n.SH DESCRIPTION\n")
add_help()
string(REGEX MATCHALL "\n  [a-z]+  " commands "${help}")
file(APPEND tumble.1 ".SH COMMANDS\n")
foreach(command IN LISTS commands)
  string(STRIP ${command} command)
  file(APPEND tumble.1 ".SS ${command}\n")
  add_help(${command})
endforeach()
file(APPEND tumble.1 ".SH SEE ALSO\nThe manual, in share/doc/tumble/docs.\n")
