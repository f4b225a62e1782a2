#include "support.h"

#define BYTES(literal) (literal), sizeof(literal) - 1

static void assert_decodes(const char *raw, size_t raw_size, const char *clean, size_t clean_size)
{
    struct bph_text text = bph_text_copy(raw, raw_size);
    bph_text_decode(&text);
    assert_int_equal(text.size, clean_size);
    assert_memory_equal(text.bytes, clean, clean_size + 1);
    free(text.bytes);
}

static void encodings_become_utf8(void **state)
{
    (void)state;
    assert_decodes(BYTES(""), BYTES(""));
    assert_decodes(BYTES("\357\273\277hi\n"), BYTES("hi\n"));
    assert_decodes(BYTES("\377\376h\0\351\0\r\0\n\0"), BYTES("h\303\251\n"));
    assert_decodes(BYTES("\376\377\0h\330\075\336\0"), BYTES("h\360\237\230\200"));
    assert_decodes(BYTES("\376\377\330\075\0h"), BYTES("\357\277\275h"));
    assert_decodes(BYTES("h\0i\0\n\0"), BYTES("hi\n"));
    assert_decodes(BYTES("\0h\0i\0\n"), BYTES("hi\n"));
    assert_decodes(BYTES("\377\376\0\0h\0\0\0"), BYTES("h"));
    assert_decodes(BYTES("\0\0\0\0\0\0\0\0\0boot\0 log"), BYTES("\0\0\0\0\0\0\0\0\0boot\0 log"));
    assert_decodes(BYTES("\377\376\0\374\r\nLinux version"), BYTES("\0\374\nLinux version"));
    assert_decodes(BYTES("\377\376\0\0Linux version"), BYTES("\0\0Linux version"));
}

static void line_ends_become_one(void **state)
{
    (void)state;
    assert_decodes(BYTES("a\r\n\r\nb\r\r\nc\n\rd\re\r\rf"), BYTES("a\n\nb\nc\nd\ne\n\nf"));
}

static void terminals_get_no_control_codes(void **state)
{
    (void)state;
    char shown[80];
    memset(shown, 0, sizeof shown);
    FILE *out = fmemopen(shown, sizeof shown, "w");
    bph_print_safely(out, BYTES("\033[2J\303\251\302\233\342\200\256\300\257\n\303"));
    fclose(out);
    assert_string_equal(shown, "\\x1b[2J\303\251\\xc2\\x9b\\xe2\\x80\\xae\\xc0\\xaf\\x0a\\xc3");
}

static void an_endless_file_is_refused(void **state)
{
    (void)state;
    struct bph_text text;
    assert_string_equal(bph_file_read("/dev/zero", 1, &text), "larger than the limit of 1 MiB");
    assert_null(text.bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_become_utf8),
        cmocka_unit_test(line_ends_become_one),
        cmocka_unit_test(terminals_get_no_control_codes),
        cmocka_unit_test(an_endless_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
