#include <stdio.h>
typedef struct { long length; char letter[100000]; } Text;
static long seed = 29;

static void invent(Text *t, long length) {
    t->length = length;
    for (long i = 0; i < length; i++) {
        seed = seed * 48271 % 2147483647;
        t->letter[i] = seed % 10 == 0 ? 'b' : 'a';
    }
}

static long count_exact(const Text *text, const Text *word) {
    long border[32], k = 0, found = 0;
    border[0] = 0;
    for (long i = 1; i < word->length; i++) {
        while (k > 0 && word->letter[i] != word->letter[k]) k = border[k - 1];
        if (word->letter[i] == word->letter[k]) k++;
        border[i] = k;
    }
    k = 0;
    for (long i = 0; i < text->length; i++) {
        while (k > 0 && text->letter[i] != word->letter[k]) k = border[k - 1];
        if (text->letter[i] == word->letter[k]) k++;
        if (k == word->length) { found++; k = border[k - 1]; }
    }
    return found;
}

static long differences(const Text *text, long start, const Text *word) {
    long count = 0;
    for (long i = 0; i < word->length; i++)
        if (text->letter[start + i] != word->letter[i]) count++;
    return count;
}

int main(void) {
    static Text text, word;
    long length, words, exact = 0, near = 0;
    if (scanf("%ld %ld", &length, &words) != 2) return 1;
    invent(&text, length);
    for (long w = 1; w <= words; w++) {
        invent(&word, 4 + w % 12);
        exact += count_exact(&text, &word);
        for (long start = 0; start <= text.length - word.length; start++)
            if (differences(&text, start, &word) == 1) near++;
    }
    printf("%ld %ld\n", exact, near);
}
