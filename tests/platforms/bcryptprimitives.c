/* Rust's standard library takes its random numbers from a library that Windows 10 has and Wine 8
   lacks. This stands in for it inside Wine, and is never shipped. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T length) {
    return RtlGenRandom(bytes, (ULONG)length);
}
