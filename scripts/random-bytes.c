/* Linked into the downloads for Windows. Rust's library takes its random bytes from ProcessPrng, in a DLL that wine has
   had only since 8.16. This stands in for it, and asks the older function that every Windows has. */
#include <windows.h>

#include <ntsecapi.h>

BOOL WINAPI ProcessPrng(BYTE *buffer, SIZE_T size) { return size <= MAXDWORD && RtlGenRandom(buffer, (ULONG)size); }
