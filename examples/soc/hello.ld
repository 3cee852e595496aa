/* The program fills the RAM from address 0, and leaves the last 512 bytes for the stack. */
ENTRY(start)
MEMORY { ram : ORIGIN = 0, LENGTH = 3584 }
SECTIONS {
  .text : { *(.text.start) *(.text*) *(.rodata* .srodata* .data* .sdata* .bss* .sbss*) . = ALIGN(4); } > ram
}
