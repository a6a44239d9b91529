/* A letter is its checksum, its sender, the number that it has for each recipient, and noise. */
#include "referee.h"

enum { CHECKSUM, SENDER, RECIPIENTS, FIRST_RECIPIENT };

static int checksum(const int *words, int length)
{
    uint32_t sum = length;
    for (int i = SENDER; i < length; i++)
        sum += (uint32_t)words[i] * (2 * i + 1);
    return sum;
}

/* Mostly short, often near the longest that a lane copies, and now and then over a megabyte. */
static int noise_length(void)
{
    int draw = random_below(10000);
    if (draw < 9200)
        return random_below(24);
    if (draw < 9400)
        return 1000 + random_below(24);
    return random_below(draw < 9970 ? 1500 : draw < 9998 ? 20000 : MAX_WORDS - 4 * MAX_SEATS);
}

int letter_write(int from, const int *recipients, int count, int *words)
{
    int length = FIRST_RECIPIENT;
    words[SENDER] = from;
    words[RECIPIENTS] = count;
    for (int i = 0; i < count; i++) {
        words[length++] = recipients[i];
        words[length++] = account(from, recipients[i])->sent;
    }
    uint32_t noise = random_below(INT32_MAX);
    for (int end = length + noise_length(); length < end; noise += 0x9e3779b9)
        words[length++] = noise;
    words[CHECKSUM] = checksum(words, length);
    return length;
}

static int number_for(int to, const int *words)
{
    for (int i = 0; i < words[RECIPIENTS]; i++) {
        if (words[FIRST_RECIPIENT + 2 * i] == to)
            return words[FIRST_RECIPIENT + 2 * i + 1];
    }
    return -1;
}

void letter_check(int to, int source, int bytes, const int *words)
{
    const char *receiver = ledger->lives[to].name;
    if (bytes % 4 || bytes / 4 <= FIRST_RECIPIENT || words[CHECKSUM] != checksum(words, bytes / 4))
        fault("damaged: %s got %d bytes from t%x with a wrong checksum", receiver, bytes, source);

    int from = words[SENDER], number = number_for(to, words);
    const char *sender = ledger->lives[from].name;
    struct account *traffic = account(from, to);
    if (ledger->lives[from].tid != source || number < 0)
        fault("misdelivered: %s got a message of %s, from t%x", receiver, sender, source);
    if (number != traffic->received)
        fault("%s: %s got number %d from %s, not %d",
              number < traffic->received ? "doubled" : "lost or reordered", receiver, number,
              sender, traffic->received);
    if (traffic->mourned && !drops_last_words(to))
        fault("late: %s got number %d from %s after its exit notice", receiver, number, sender);
    traffic->received = number + 1;
    ledger->messages++;
    ledger->bytes += bytes;
}

void notice_check(int to, int tid)
{
    int from = ledger->life_count - 1;
    while (from >= 0 && ledger->lives[from].tid != tid)
        from--;
    if (from < 0 || account(from, to)->mourned)
        fault("doubled: %s got a needless exit notice of t%x", ledger->lives[to].name, tid);
    struct account *traffic = account(from, to);
    if (traffic->received < traffic->sent && !drops_last_words(to))
        fault("overtaken: %s got the exit notice of %s after %d of its %d messages",
              ledger->lives[to].name, ledger->lives[from].name, traffic->received, traffic->sent);
    traffic->mourned = true;
}
