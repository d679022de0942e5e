/* Joins the sections that -ffunction-sections split: their names would weigh as much as their code. */
SECTIONS {
  .text : { *(.text .text.*) }
  .rodata : { *(.rodata .rodata._Z* .rodata.XXH*) }
  .gcc_except_table : { *(.gcc_except_table .gcc_except_table.*) }
  .data.rel.ro : { *(.data.rel.ro .data.rel.ro.*) }
  .init_array : { KEEP(*(.init_array)) }
}
