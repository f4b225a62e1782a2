# Reads an lcov report, prints what was missed and the totals, and exits 1 unless nothing was.
# A static inline function is listed once for each includer, so counts are summed by place.
BEGIN { FS = "[:,]" }
/^SF:/ { file = substr($0, 4 + length(root)) }
/^DA:/ { count("line", file ":" $2, $3) }
/^BRDA:/ { count("branch", file ":" $2 ": condition " $3 ($4 % 2 ? ", false" : ", true"), $5) }

function count(kind, place, times) {
    if (!((kind, place) in runs)) {
        order[++places] = kind SUBSEP place
        all[kind]++
    }
    runs[kind, place] += times
}

END {
    for (i = 1; i <= places; i++) {
        split(order[i], key, SUBSEP)
        if (runs[order[i]] > 0)
            reached[key[1]]++
        else
            print key[2] ": " key[1] " not reached"
    }
    printf "%d/%d lines and %d/%d branches of alloc/\n",
        reached["line"], all["line"], reached["branch"], all["branch"]
    exit places == 0 || reached["line"] + reached["branch"] < places
}
