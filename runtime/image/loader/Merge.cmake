# Merges INPUTS into the object OUTPUT. It keeps what FUNCTIONS reach, and hides every other
# name, so that none can clash with a host's own fmt or C++ templates.
list(TRANSFORM FUNCTIONS PREPEND --undefined= OUTPUT_VARIABLE roots)

execute_process(COMMAND ${LINKER} -r --gc-sections --force-group-allocation -T ${CMAKE_CURRENT_LIST_DIR}/merge.ld
                        ${roots} -o ${OUTPUT}.merged ${INPUTS} COMMAND_ERROR_IS_FATAL ANY)

# Hiding misses GCC's unique symbols, so each private name also becomes a short one of deckfn's own.
execute_process(COMMAND ${NM} --defined-only ${OUTPUT}.merged OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " _Z[^\n]+" private_names "${symbols}")
list(TRANSFORM private_names STRIP)
list(REMOVE_DUPLICATES private_names)
set(number 0)
foreach(name ${private_names})
  math(EXPR number "${number} + 1")
  string(APPEND renames "${name} deckfn.${number}\n")
endforeach()
file(WRITE ${OUTPUT}.renames "${renames}")
execute_process(COMMAND ${OBJCOPY} --redefine-syms=${OUTPUT}.renames --wildcard --keep-global-symbol=deckfn_*
                        --strip-unneeded ${OUTPUT}.merged ${OUTPUT} COMMAND_ERROR_IS_FATAL ANY)
