/* Joins the sections that -ffunction-sections split: their names would weigh as much as their code. */
SECTIONS {
  .text 0 : { *(.text .text.*) }
  .rodata 0 : { *(.rodata .rodata._Z* .rodata.XXH*) }
  .gcc_except_table 0 : { *(.gcc_except_table .gcc_except_table.*) }
  .data.rel.ro 0 : { *(.data.rel.ro .data.rel.ro.*) }
  .eh_frame 0 : { KEEP(*(.eh_frame)) }
  .init_array 0 : { KEEP(*(.init_array)) }
}
