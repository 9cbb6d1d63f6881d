INCLUDE memory.x

SECTIONS
{
  .text : {
    LONG(ORIGIN(RAM) + LENGTH(RAM))
    KEEP(*(.reset_vector))
    *(.text* .rodata*)
  } > FLASH
  /* Nothing sets RAM up, so the programs give every static its value themselves. */
  .bss : { *(.bss*) } > RAM
  .data : { *(.data*) } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}

ASSERT(SIZEOF(.data) == 0, "there is no code to initialise .data")
