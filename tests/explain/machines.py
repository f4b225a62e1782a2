"""Made-up boots, in which the reserved total is the exact sum of the owners that a test names."""

KIB = 1024
IMAGE = 24576
X86_RAM = [(0x1000, 0x9f000), (0x100000, 0xbe000000), (0x100000000, 0x240000000)]
X86_TOTAL = 8355448
X86_DESCRIPTORS = 64 * 2048
BOARD_RAM = [(0x40000000, 0x80000000)]
ARM = "CPU: ARMv7 Processor [410fc075] revision 5 (ARMv7), cr=10c53c7d"
ARM64 = "Booting Linux on physical CPU 0x0000000000 [0x410fd034]"
POWERNV = "Using PowerNV machine description"
EFI = "efi: EFI v2.7 by Example"
INIT = "Freeing unused kernel image (initmem) memory: 2048K"
WHOLE = "Calibrating delay loop...\n"  # shows that no search picked the lines
RUN = "Run /sbin/init as init process"


def memory_line(total, reserved, cma=0):
    return (f"Memory: {total - reserved - cma}K/{total}K available (14336K kernel code, 2048K "
            f"rwdata, 4096K rodata, 2048K init, 2048K bss, {reserved}K reserved, {cma}K "
            "cma-reserved)")


def machine(version, ram, owned, early=(), late=(), cma=0):
    """The kernel's image is reserved too, and its init sections are freed."""
    total = sum(end - base for base, end in ram) // KIB
    return "\n".join([
        f"Linux version {version} (builder@example) #1 SMP", *early,
        *(f"  node   0: [mem {base:#018x}-{end - 1:#018x}]" for base, end in ram),
        memory_line(total, IMAGE + owned, cma), *late, INIT, RUN, ""])


def e820(base, end, kind):
    return f"BIOS-e820: [mem {base:#018x}-{end - 1:#018x}] {kind}"


def pc(version, owned=0, early=(), late=()):
    """Of 8 GiB. Its page descriptors are reserved too."""
    usable = [e820(0 if base == 0x1000 else base, end, "usable") for base, end in X86_RAM]
    return machine(version, X86_RAM, X86_DESCRIPTORS + owned, [*usable, *early], late)
