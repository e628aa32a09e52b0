/* The word that ends the unwind tables, for unwinders that read them from start to end. */

#ifndef __arm__
__attribute__((section(".eh_frame"), used)) static const __INT32_TYPE__ end = 0;
#endif
