# Merges INPUTS into the object OUTPUT. It keeps what the functions of HEADER reach, and hides every other
# name, so that none can clash with a host's own fmt or C++ templates.
file(READ ${HEADER} declarations)
string(REGEX MATCHALL "DECKFN_API [^(;]*[ *\n]deckfn_[a-z0-9_]+\\(" roots "${declarations}")
list(TRANSFORM roots REPLACE ".*[ *\n](deckfn_[a-z0-9_]+)\\($" "--undefined=\\1")

execute_process(COMMAND ${LINKER} -r --gc-sections --force-group-allocation -T ${CMAKE_CURRENT_LIST_DIR}/merge.ld
                        ${roots} -o ${OUTPUT}.merged ${INPUTS} COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${OBJCOPY} --wildcard --keep-global-symbol=deckfn_* --strip-unneeded ${OUTPUT}.merged ${OUTPUT}
                COMMAND_ERROR_IS_FATAL ANY)
