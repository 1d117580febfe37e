// Preloaded, this gives the OpenGL driver the one fault that the variable FAULT names.
//
// The engine opens libEGL and asks its eglGetProcAddress for every OpenGL function. It is handed
// this library instead, which is linked to libEGL and so has all of that one's other symbols.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum {
    GL_DEPTH_TEST = 0x0B71,
    GL_NEAREST = 0x2600,
    GL_LINEAR = 0x2601,
    GL_TEXTURE_MIN_FILTER = 0x2801,
    MORE_THAN_ALL_INSTANCES = 1000000,
};

static void *real_function(const char *name) {
    void *(*get_proc_address)(const char *) = dlsym(RTLD_NEXT, "eglGetProcAddress");
    return get_proc_address(name);
}

static void enable_all_but_depth_test(unsigned capability) {
    void (*enable)(unsigned) = real_function("glEnable");
    if (capability != GL_DEPTH_TEST) enable(capability);
}

static void repeat_first_instance(unsigned attribute, unsigned divisor) {
    void (*set_divisor)(unsigned, unsigned) = real_function("glVertexAttribDivisor");
    set_divisor(attribute, divisor ? MORE_THAN_ALL_INSTANCES : 0);
}

static void ignore_mipmaps(unsigned sampler, unsigned name, int value) {
    void (*set_parameter)(unsigned, unsigned, int) = real_function("glSamplerParameteri");
    int may_use_mipmaps = name == GL_TEXTURE_MIN_FILTER && value != GL_NEAREST;
    set_parameter(sampler, name, may_use_mipmaps ? GL_LINEAR : value);
}

static void refuse_texture_arrays(void) {
    // No capability has this number, so the driver reports an error.
    void (*enable)(unsigned) = real_function("glEnable");
    enable(0);
}

static const struct {
    const char *fault, *function;
    void *replacement;
} FAULTS[] = {
    {"depth-test", "glEnable", enable_all_but_depth_test},
    {"instancing", "glVertexAttribDivisor", repeat_first_instance},
    {"mipmaps", "glSamplerParameteri", ignore_mipmaps},
    {"texture-arrays", "glTexImage3D", refuse_texture_arrays},
    {"texture-arrays", "glTexStorage3D", refuse_texture_arrays},
};

void *eglGetProcAddress(const char *name) {
    for (size_t index = 0; index < sizeof FAULTS / sizeof FAULTS[0]; index++) {
        int is_chosen = strcmp(FAULTS[index].fault, getenv("FAULT")) == 0;
        if (is_chosen && strcmp(FAULTS[index].function, name) == 0) return FAULTS[index].replacement;
    }
    return real_function(name);
}

void *dlopen(const char *path, int flags) {
    void *(*real_dlopen)(const char *, int) = dlsym(RTLD_NEXT, "dlopen");
    int is_egl = path && strcmp(path, "libEGL.so.1") == 0;
    return real_dlopen(is_egl ? getenv("LD_PRELOAD") : path, flags);
}
