#include <stdio.h>
typedef struct { long width, height, pixel[250000]; } Picture;
static long kernel[3][3];

static long get(const Picture *p, long x, long y) { return p->pixel[y * p->width + x]; }

static void set(Picture *p, long x, long y, long value) {
    if (value < 0) value = 0;
    if (value > 255) value = 255;
    p->pixel[y * p->width + x] = value;
}

static void filter(const Picture *from, Picture *to) {
    for (long y = 1; y < from->height - 1; y++)
        for (long x = 1; x < from->width - 1; x++) {
            long sum = 0;
            for (long i = 0; i < 3; i++)
                for (long j = 0; j < 3; j++) sum += kernel[i][j] * get(from, x + j - 1, y + i - 1);
            set(to, x, y, sum / 16);
        }
}

int main(void) {
    static Picture a, b;
    long rounds, total = 0;
    if (scanf("%ld %ld %ld", &a.width, &a.height, &rounds) != 3) return 1;
    b.width = a.width;
    b.height = a.height;
    for (long y = 0; y < 3; y++)
        for (long x = 0; x < 3; x++)
            if (scanf("%ld", &kernel[y][x]) != 1) return 1;
    for (long y = 0; y < a.height; y++)
        for (long x = 0; x < a.width; x++) set(&a, x, y, (x * x + 3 * y) % 256);
    for (long round = 1; round <= rounds; round++) { filter(&a, &b); filter(&b, &a); }
    for (long x = 0; x < a.width * a.height; x++) total += a.pixel[x];
    printf("%ld\n", total);
}
