; One ready byte for each bit, from Z. Ten cycles leave no time both to count and to branch, so the
; loop has two bits: one counts, and the other branches on the carry, which masking leaves alone.

.macro write_data
    out {port}, {data}
.endm

; From the write that ends the bit before, to just after the one that ends a 0.
.macro fetch bit
    op 2, ld {data}, Z+
    not_before (\bit*{period}+1)
    op 1, andi {data}, {pins}
    op 1, or {data}, {low}
    not_before (\bit*{period}+{t0h}+1)
.endm

    sbrc {odd}, 0
    rjmp 2f
    .set .Lnow, {t1h}
1:  fetch 1
2:  op 2, sbiw {pairs}, 1
    until ({period}+{t1h})
    fetch 2
    until (2*{period}+{t1h}-2)
    brcc 1b                             ; 2, or 1 to leave
    nop                                 ; 1
    out {port}, {low}                   ; 1

.purgem fetch
