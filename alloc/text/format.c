/* A range as a line of text. Each put_ function gives the index after what it wrote. */
#include <bootproof/names.h>

#define WORD_DIGITS 8U
#define LABEL_SIZE 9U

/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1)) && at < BP_LINE_SIZE;
    terminates \true;
    assigns line[at];
    ensures written: \result == at + 1 && line[at] == letter;
*/
static size_t put_letter(char *line, size_t at, char letter)
{
    line[at] = letter;
    return at + 1;
}

/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1)) && at + WORD_DIGITS <= BP_LINE_SIZE;
    terminates \true;
    assigns line[0 .. BP_LINE_SIZE - 1];
    ensures bounded: at <= \result <= at + WORD_DIGITS;
*/
static size_t put_hex(char *line, size_t at, uint32_t value, bool with_zeros)
{
    /*@ loop invariant left <= WORD_DIGITS;
        loop invariant \at(at, Pre) <= at <= \at(at, Pre) + WORD_DIGITS - left;
        loop assigns at, left, value, with_zeros, line[0 .. BP_LINE_SIZE - 1];
        loop variant left;
    */
    for (uint32_t left = WORD_DIGITS; left > 0; left--) {
        uint32_t digit = value / 0x10000000U;

        value = value % 0x10000000U * 0x10U;
        with_zeros = with_zeros || digit != 0 || left == 1;
        if (with_zeros)
            at = put_letter(line, at, (char)(digit < 10 ? '0' + digit : 'a' + digit - 10));
    }
    return at;
}

/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1)) && at + 2 * WORD_DIGITS <= BP_LINE_SIZE;
    terminates \true;
    assigns line[0 .. BP_LINE_SIZE - 1];
    ensures bounded: at <= \result <= at + 2 * WORD_DIGITS;
*/
static size_t put_address(char *line, size_t at, uint64_t address)
{
    at = put_hex(line, at, (uint32_t)(address / UINT64_C(0x100000000)), true);
    return put_hex(line, at, (uint32_t)(address % UINT64_C(0x100000000)), true);
}

/* A space, and a string that has at most size bytes with its 0. */
/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1)) && \valid_read(word + (0 .. size - 1));
    requires 0 < size && at + size <= BP_LINE_SIZE;
    terminates \true;
    assigns line[0 .. BP_LINE_SIZE - 1];
    ensures bounded: at < \result <= at + size;
*/
static size_t put_word(char *line, size_t at, const char *word, size_t size)
{
    at = put_letter(line, at, ' ');
    /*@ loop invariant i < size && at == \at(at, Pre) + 1 + i;
        loop assigns at, i, line[0 .. BP_LINE_SIZE - 1];
        loop variant size - i;
    */
    for (size_t i = 0; i + 1 < size && word[i] != 0; i++)
        at = put_letter(line, at, word[i]);
    return at;
}

enum field {
    FIELD_TAG,
    FIELD_NODE,
    FIELD_FLAGS
};

/*@ requires FIELD_TAG <= field <= FIELD_FLAGS;
    terminates \true;
    assigns \result \from field;
    ensures string: \valid_read(\result + (0 .. LABEL_SIZE - 1));
*/
static const char *label_of(enum field field)
{
    static const char labels[][LABEL_SIZE] = {"tag=0x", "node=0x", "flags=0x"};

    return labels[field];
}

/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1)) && FIELD_TAG <= field <= FIELD_FLAGS;
    requires at + LABEL_SIZE + WORD_DIGITS <= BP_LINE_SIZE;
    terminates \true;
    assigns line[0 .. BP_LINE_SIZE - 1];
    ensures bounded: at < \result <= at + LABEL_SIZE + WORD_DIGITS;
*/
static size_t put_field(char *line, size_t at, enum field field, uint32_t value)
{
    return put_hex(line, put_word(line, at, label_of(field), LABEL_SIZE), value, false);
}

size_t bp_format_range(char line[BP_LINE_SIZE], struct bp_range range)
{
    const char *tag = bp_tag_name(range.tag);
    size_t at = put_address(line, 0, range.base);

    at = put_address(line, put_letter(line, at, '-'), range.end);
    at = put_word(line, at, bp_kind_name(range.kind), BP_NAME_SIZE);
    if (tag[0] != 0)
        at = put_word(line, at, tag, BP_NAME_SIZE);
    else if (range.tag != BP_NO_TAG)
        at = put_field(line, at, FIELD_TAG, range.tag);
    if (range.nid > BP_NO_NODE)
        at = put_field(line, at, FIELD_NODE, (uint32_t)range.nid);
    if (range.flags != 0)
        at = put_field(line, at, FIELD_FLAGS, range.flags);
    at = put_letter(line, at, '\n');
    line[at] = 0;
    return at;
}
