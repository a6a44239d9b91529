/* The lane protocol of src/native/lane, for spin: the handover between the daemon and a lane, the
 * flags of unwatched lanes, and sleep and wake-up. test/system/lanes/model.test.ts runs it.
 *
 * Two senders write to one reader over their lanes; with -DHANDOVER there is one, which chooses
 * the lane or the daemon for every message. Each step is one shared load or store, in sequential
 * order, as in the C. Sender 0 may be killed, or stopped for good, between any two steps. The
 * reader may watch or stop watching its lane after any message.
 *
 * Checked: each sender's messages come once, whole and in order; none comes after the exit
 * notice; and when nothing can move, every send that returned has been received.
 *
 * Each FAULT_ macro removes one precaution, to show that the check notices. */

#define SENDERS 2
#ifdef HANDOVER
#define MOST 3
#define COUNT(s) (s == 0 -> MOST : 0)
#define SWITCHES true
#else
#define MOST 2
#define COUNT(s) (s == 0 -> MOST : 1)
#define SWITCHES false
#endif

mtype = { MESSAGE, MARK, ENDED };
chan socket = [MOST + MOST + 3] of { mtype, byte, byte }; /* the daemon keeps order */

/* Shared memory. Record i of lane s is at s * MOST + i. */
byte body[SENDERS * MOST], needs_marks[SENDERS * MOST];
bool stamped[SENDERS * MOST];
bool watched[SENDERS], flagged, summary; /* lane 1 is always watched */
byte nap;
bool pipe;

/* The reader's own. */
byte next[SENDERS], marks[SENDERS];
bool ready[SENDERS], ended;

/* The nap that each sender last loaded. */
byte seen[SENDERS];

/* For the checks. */
byte returned[SENDERS], received[SENDERS];
bool halted;

proctype sender(byte s)
{
    byte number = 1, written, marks_sent;
    bool diverted = SWITCHES;
    {
        do
        :: number > COUNT(s) -> break
        :: number <= COUNT(s) ->
            if
            :: SWITCHES -> atomic { socket ! MESSAGE, s, number; diverted = true }
            :: true ->
                if
                :: atomic { diverted -> socket ! MARK, s, 0; marks_sent++; diverted = false }
                :: else
                fi;
                d_step { body[s * MOST + written] = number; needs_marks[s * MOST + written] = marks_sent };
                d_step { stamped[s * MOST + written] = true; written++ };
                if
                :: !watched[s] -> flagged = true; summary = true
                :: else
                fi;
                seen[s] = nap;
                if
                :: seen[s] ->
#if defined(FAULT_CLEAR_BEFORE_RING)
                    nap = 0; pipe = true
#elif defined(FAULT_CLEAR_ANY_NAP)
                    pipe = true; nap = 0
#else
                    pipe = true;
                    d_step { nap = (nap == seen[s] -> 0 : nap) }
#endif
                :: else
                fi
            fi;
            d_step { returned[s] = number; number++; seen[s] = 0 }
        od
    } unless { s == 0 && halted }
}

/* A killed sender gets an exit notice, after all that it wrote to the daemon. A stopped one never does. */
proctype fate()
{
    if
    :: atomic { SWITCHES -> halted = true }; socket ! ENDED, 0, 0
    :: halted = true
    fi
}

inline deliver(s, number)
{
    assert(number == received[s] + 1);
    assert(!(s == 0 && ended));
    received[s] = number
}

#ifdef FAULT_NO_MARKS
#define READABLE(s) (next[s] < MOST && stamped[s * MOST + next[s]])
#else
#define READABLE(s) (next[s] < MOST && stamped[s * MOST + next[s]] && needs_marks[s * MOST + next[s]] <= marks[s])
#endif

inline look_at(s)
{
    ready[s] = ready[s] || READABLE(s)
}

inline look_if_watched(s)
{
    d_step { ready[s] = ready[s] || (watched[s] && READABLE(s)) }
}

inline scan()
{
    look_if_watched(0);
    look_if_watched(1);
    if
    :: summary ->
        summary = false;
        if
        :: atomic { flagged -> flagged = false }; look_at(0)
        :: else
        fi
    :: else
    fi
}

inline take(s)
{
    d_step { deliver(s, body[s * MOST + next[s]]); next[s]++; ready[s] = false };
    if
    :: watched[s] = true
    :: atomic { s == 0 -> watched[s] = false }
    fi;
#ifndef FAULT_NO_SECOND_LOOK
    look_at(s)
#endif
}

inline drain(s)
{
    look_at(s);
    do
    :: ready[s] -> take(s); look_at(s)
    :: else -> break
    od
}

proctype reader()
{
    mtype kind;
    byte from, number;
    do
    :: ready[0] -> take(0)
    :: ready[1] -> take(1)
    :: nempty(socket) ->
read_socket:
        socket ? kind, from, number;
#ifndef FAULT_NO_DRAIN
        drain(from);
#endif
        if
        :: kind == MESSAGE -> d_step { deliver(from, number) }
        :: kind == MARK -> marks[from]++; look_at(from)
        :: kind == ENDED -> ended = true
        fi;
        d_step { kind = 0; from = 0; number = 0 }
    :: !ready[0] && !ready[1] ->
        pipe = false;
        /* The C counts naps. All that matters is that this one differs from any that was seen. */
        d_step {
            nap = 1;
            do
            :: nap == seen[0] || nap == seen[1] -> nap++
            :: else -> break
            od;
            skip
        };
#ifndef FAULT_NO_LOOK_AFTER_ARMING
        scan();
#endif
        if
        :: ready[0] || ready[1]
        :: else ->
end_asleep: (pipe || nempty(socket))
        fi;
        nap = 0;
        scan();
        if
        :: atomic { nempty(socket) -> goto read_socket }
        :: empty(socket)
        fi
    od
}

init
{
    atomic { watched[1] = true; run sender(0); run sender(1); run reader(); run fate() };
    timeout -> assert(received[0] >= returned[0] && received[1] == returned[1] && returned[1] == COUNT(1))
}
