ENTRY(entry)

SECTIONS
{
    . = 1M;
    image_start = .;
    .text : { KEEP(*(.multiboot)) *(.text*) *(.rodata*) }
    constants_end = .;
    . = ALIGN(4K);
    .data : { *(.data*) }
    .bss : { *(.bss*) *(COMMON) }
    . = ALIGN(4K);
    image_end = .;
}
