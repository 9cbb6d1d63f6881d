/* The nRF51822 of the first micro:bit. The saved states lie from 120K to 128K. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 120K
  RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
