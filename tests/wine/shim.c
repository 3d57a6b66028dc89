// Lets deno.exe run on Wine 8. It is built as bcryptprimitives.dll, which that Wine lacks.
#include <string.h>
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
  return SystemFunction036(bytes, (ULONG)count);
}

// Wine's VirtualAlloc2 has no placeholders. V8 uses VirtualAlloc when it cannot find that one.
static FARPROC WINAPI look_up(HMODULE module, LPCSTR name) {
  if (!IS_INTRESOURCE(name) && !strcmp(name, "VirtualAlloc2")) return NULL;
  return GetProcAddress(module, name);
}

static void replace_import(const char *name, void *replacement) {
  BYTE *base = (BYTE *)GetModuleHandleW(NULL);
  IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
  IMAGE_DATA_DIRECTORY imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
  for (IMAGE_IMPORT_DESCRIPTOR *dll = (void *)(base + imports.VirtualAddress); dll->Name; dll++) {
    ULONG_PTR *entry = (void *)(base + dll->OriginalFirstThunk);
    for (ULONG_PTR *slot = (void *)(base + dll->FirstThunk); *entry; entry++, slot++) {
      if (IMAGE_SNAP_BY_ORDINAL(*entry)) continue;
      if (strcmp((char *)((IMAGE_IMPORT_BY_NAME *)(base + *entry))->Name, name)) continue;
      DWORD protection;
      VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection);
      *slot = (ULONG_PTR)replacement;
      VirtualProtect(slot, sizeof *slot, protection, &protection);
    }
  }
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, LPVOID reserved) {
  if (reason == DLL_PROCESS_ATTACH) replace_import("GetProcAddress", look_up);
  return TRUE;
}
