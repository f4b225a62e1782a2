/* The words. Their tables hold no pointers, so they work before a loader has relocated itself. */
#include <bootproof/names.h>

#define TAGS 15U

const char *bp_status_name(enum bp_status status)
{
    static const char names[][BP_NAME_SIZE] = {"ok",      "nomem",   "busy", "full",
                                               "invalid", "retired", "none", "unknown"};
    uint32_t number = (uint32_t)status;

    return names[number <= BP_NONE ? number : BP_NONE + 1];
}

const char *bp_kind_name(uint32_t kind)
{
    static const char names[][BP_NAME_SIZE] = {"not-ram", "free", "used", "used-if-ram"};

    return names[kind <= BP_USED_IF_RAM ? kind : 0];
}

const char *bp_tag_name(uint32_t tag)
{
    static const struct {
        uint32_t tag;
        char name[BP_NAME_SIZE];
    } names[TAGS] = {
        {BP_TAG_DEFECTIVE, "defective"},
        {BP_TAG_ACPI_NVS, "acpi-nvs"},
        {BP_TAG_PERSISTENT, "persistent"},
        {BP_TAG_LEGACY_PERSISTENT, "legacy-persistent"},
        {BP_TAG_FIRMWARE_CODE, "firmware-code"},
        {BP_TAG_RUNTIME_CODE, "runtime-code"},
        {BP_TAG_RUNTIME_DATA, "runtime-data"},
        {BP_TAG_FIRMWARE, "firmware"},
        {BP_TAG_SPECIFIC_PURPOSE, "specific-purpose"},
        {BP_TAG_ACPI_TABLES, "acpi-tables"},
        {BP_TAG_DEVICE_TREE, "device-tree"},
        {BP_TAG_INITRD, "initrd"},
        {BP_TAG_LOADER, "loader"},
        {BP_TAG_BOOT_SERVICES, "boot-services"},
        {BP_NO_TAG, ""},
    };
    uint32_t i = 0;

    /*@ loop invariant i < TAGS;
        loop assigns i;
        loop variant TAGS - i;
    */
    while (i + 1 < TAGS && names[i].tag != tag)
        i++;
    return names[i].name;
}
