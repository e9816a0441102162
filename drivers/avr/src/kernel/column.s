; One pixel, the same on every lit lane. Each byte has a loop, and shifts out through its top bit.

.macro write_data
    out {port}, {data}
.endm

.set .Lleft, {bytes}
.irp byte, {first}, {second}, {third}, {fourth}
    .if .Lleft > 0
        .set .Lnow, 0
1:      op 2, sbrc \byte, 7
              mov {data}, {lit}
        op 1, lsl \byte
        not_before ({t0h}+1)
        op 1, mov {data}, {low}
        op 1, dec {left}
        until ({period}-2)
        brne 1b                         ; 2, or 1 to go on
        .if .Lleft > 1
            ldi {left}, 8               ; 1
        .endif
        .set .Lleft, .Lleft - 1
    .endif
.endr
