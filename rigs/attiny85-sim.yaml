# The AVR driver on a simulated ATtiny85 with its 8 MHz oscillator.
version: 1
board: { model: attiny85 }
cases:
  - name: slices # 10 cycles a bit
    firmware: attiny85-8mhz
    lanes: [PB2, PB3]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    limits:
      skew: { max: 100 ns }

  - name: smart-leds # 10 cycles a bit
    firmware: attiny85-8mhz
    lanes: [PB4]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    warnings: [t0l, t1l] # it fetches each pixel after the one before

  - name: arrays # 20 cycles a bit
    firmware: attiny85-8mhz
    lanes: [PB0, PB1]
    pattern: picture
    chip: ws2812b
    pixels: 16
    time: 30 ms
    warnings: [t0l, t1l] # it transposes in longer lows
    limits:
      skew: { max: 100 ns }
