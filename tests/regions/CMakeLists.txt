bootproof_unit_test(regions SOURCES test_regions.c LIBRARIES bootproof_alloc)
target_include_directories(test_regions PRIVATE ${PROJECT_SOURCE_DIR}/alloc)
