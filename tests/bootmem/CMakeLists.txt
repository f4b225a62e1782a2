bootproof_unit_test(bootmem SOURCES test_bootmem.c LIBRARIES bootproof::alloc)
