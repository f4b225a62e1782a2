def fuzz_memblock(): pass
