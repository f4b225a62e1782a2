/* The few parts of UEFI that this loader uses, laid out as the specification has them. */
#ifndef EFI_H
#define EFI_H

#include <stddef.h>
#include <stdint.h>

typedef size_t efi_status;

#define EFI_SUCCESS 0U
#define EFI_ALLOCATE_ANY_PAGES 0U
#define EFI_LOADER_DATA 2U

struct efi_boot_services {
    uint64_t header[3];
    void *before_pages[2];
    efi_status (*allocate_pages)(uint32_t how, uint32_t type, size_t pages, uint64_t *address);
    void *free_pages;
    efi_status (*get_memory_map)(size_t *size, void *map, size_t *key, size_t *descriptor_size,
                                 uint32_t *version);
    void *before_protocols[11];
    efi_status (*handle_protocol)(void *handle, const uint32_t *guid, void **interface);
    void *before_exit[9];
    efi_status (*exit_boot_services)(void *image, size_t key);
};

struct efi_system_table {
    uint64_t header[3];
    void *before_boot_services[9];
    struct efi_boot_services *boot_services;
};

static const uint32_t efi_loaded_image_guid[] = {0x5b1b31a1, 0x11d29562, 0xa0003f8e, 0x3b7269c9};

struct efi_loaded_image {
    void *before_options[6];
    uint32_t options_size;
    const uint16_t *options;
    void *base;
    uint64_t size;
};

#endif
