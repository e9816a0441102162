# The AVR driver on a simulated ATmega328P with an 8 MHz clock.
version: 1
board: { model: uno, clock: 8 MHz }
cases:
  - name: slices # 10 cycles a bit
    firmware: uno-8mhz
    lanes: [PD4, PD5]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    limits:
      skew: { max: 100 ns }

  - name: smart-leds # 10 cycles a bit
    firmware: uno-8mhz
    lanes: [PD6]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    warnings: [t0l, t1l] # it fetches each pixel after the one before

  - name: arrays # 20 cycles a bit
    firmware: uno-8mhz
    lanes: [PD2, PD3]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    warnings: [t0l, t1l] # it transposes in longer lows
    limits:
      skew: { max: 100 ns }
