/* Replacement policies: how to write one, how to choose one by name, and how to run one without a
 * pool. doc/add-a-policy.md is the guide.
 *
 * A frame is the memory for one page in a buffer pool. A page is resident while it is in a frame. A
 * program pins a page to use it, and unpins it afterwards. A pin of a resident page is a hit, and
 * any other is a miss. If a miss finds no free frame, one unpinned page must be evicted to make
 * room. The policy chooses that page, which is called the victim.
 *
 * A policy knows nothing of the pool or the disk. It is told what happens to each frame (an event),
 * and proposes a victim when asked. Its functions are never called from two threads at once. */
#ifndef MINIBASE_POLICY_H
#define MINIBASE_POLICY_H

#include <minibase/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Flags of a pin, which the policy receives with LOADED, PINNED and REPINNED. With the other
 * events, `flags` is 0. */
#define MB_PIN_SCAN 1U  /* the pin is part of a large sequential scan */
#define MB_PIN_BLANK 2U /* the caller will overwrite the page, so a miss need not read it */

/* The events. */
typedef enum mb_frame_state {
    MB_FRAME_LOADED,   /* a miss put the page in the frame, pinned once */
    MB_FRAME_PINNED,   /* a hit took the pin count from 0 to 1 */
    MB_FRAME_REPINNED, /* a hit found the page already pinned */
    MB_FRAME_UNPINNED, /* the pin count fell to 0 */
    MB_FRAME_EVICTED,  /* the page left to make room; the policy may remember it */
    MB_FRAME_FREE      /* the page was freed, perhaps while pinned; forget it. If it was not
                          resident, the frame is MB_NO_FRAME */
} mb_frame_state;

/* ---- Writing a policy ---- */

/* Put this in the `interface_version` of your mb_policy_type. A table that was made for another
 * version is refused. */
#define MB_POLICY_INTERFACE 1

#define MB_MAX_POLICY_PARAMETERS 8

typedef enum mb_parameter_kind {
    MB_PARAMETER_INTEGER,  /* a whole number from `minimum` to `maximum` */
    MB_PARAMETER_FRACTION, /* a decimal number from 0 to 1 */
    MB_PARAMETER_CHOICE    /* one of `choices` */
} mb_parameter_kind;

/* A parameter is a `key=value` after a policy's name. The library parses and checks it. */
typedef struct mb_parameter {
    const char *name;
    const char *summary; /* a few words for people */
    mb_parameter_kind kind;
    const char *preset; /* the default, as it would be typed; NULL if `create` works it out */
    uint64_t minimum;
    uint64_t maximum;
    const char *const *choices; /* ends with NULL */
} mb_parameter;

typedef struct mb_parameter_value {
    bool is_set;      /* false only if it was not given and has no preset */
    uint64_t integer; /* the number, or the index of the choice */
    double fraction;
} mb_parameter_value;

/* What `create` receives. It lasts only for that call. */
typedef struct mb_policy_setup {
    uint32_t frames;                                     /* at least 1 */
    mb_parameter_value values[MB_MAX_POLICY_PARAMETERS]; /* in the order of `parameters` */
    void *context;                                       /* as given to mb_policy_create_custom */
} mb_policy_setup;

/* A policy is a table of functions. The first two fields keep their places in every version of the
 * interface, so that an error message can name a policy of the wrong version. */
typedef struct mb_policy_type {
    uint32_t interface_version; /* MB_POLICY_INTERFACE */
    const char *name;
    const char *summary;            /* the rule in one line; may be NULL */
    const mb_parameter *parameters; /* ends with a NULL name; NULL if there are none */

    /* `create` must allocate all that the policy will need, because the other functions cannot
     * report a failure. Every frame starts empty. The pointer that `create` stores in `*self` is
     * passed to each of the other functions. */
    mb_status (*create)(const mb_policy_setup *setup, void **self);
    void (*destroy)(void *self);

    /* Tells the policy of one event. */
    void (*state_changed)(void *self, mb_frame_id frame, mb_frame_state state, mb_page_id page,
                          unsigned flags);

    /* Proposes an unpinned frame to make room for the page `incoming`. Returns MB_NO_FRAME if there
     * is none. Do not forget the victim yet. Writing a dirty victim can fail, so the page has left
     * only when the event EVICTED comes. Reading `incoming` can fail too, so LOADED does not always
     * follow. With several threads, other events can come between these. */
    mb_frame_id (*pick_victim)(void *self, mb_page_id incoming);

    /* Optional. Writes a few words about a frame that holds a page, such as "ref=1", into `text`,
     * as snprintf would. If `frame` is MB_NO_FRAME, it describes the policy as a whole, such as
     * "hand at frame 3". Number frames from 1 in the text. `text` is empty when the call starts. */
    void (*describe)(const void *self, mb_frame_id frame, char *text, size_t size);

    /* Optional. Writes into `text` why pick_victim has just proposed `victim`. */
    void (*explain)(const void *self, mb_frame_id victim, char *text, size_t size);
} mb_policy_type;

/* A plug-in is a policy in a shared library (.so), which the `minibase` program can load. It must
 * define this table. libminibase itself does not define it. */
MB_API extern const mb_policy_type mb_policy_plugin;

/* A ghost is the id of an evicted page that a policy still remembers. A policy may offer a function
 * that lists its ghosts, so that `minibase explain` can show them. For each of its lists, that
 * function calls `visit` once with MB_NO_PAGE, so that an empty list is shown too, and then once
 * for each ghost, oldest first. `list` is a short name such as "B1". */
typedef void mb_ghost_visitor(void *context, const char *list, mb_page_id page);
typedef void mb_ghost_lister(const void *self, mb_ghost_visitor *visit, void *context);

/* Optional. A plug-in that keeps ghosts defines this function as well as its table. It is not a
 * field of the table, because a larger table would break the plug-ins that are already compiled. */
MB_API mb_ghost_lister mb_policy_plugin_ghosts;

/* ---- Using a policy ----
 *
 * If `policy` is NULL, the calls that return no status do nothing. Their result is then "" or
 * MB_NO_FRAME. */

typedef struct mb_policy mb_policy;

/* Returns the built-in policy number `index`, counted from 0, or NULL if there are no more. */
MB_API const mb_policy_type *mb_policy_builtin(size_t index);

/* Makes the built-in policy that `text` names. The form is `name[:key=value]...` in any letter
 * case, such as "lru-k:k=3". Every policy also takes `as=LABEL`, which sets the name that reports
 * show. After a failure `*policy` is NULL.
 * MB_ERR_ARGUMENT: a name, key or value is unknown, and the message lists the right ones. Or
 *   `frames` is not from 1 to MB_MAX_FRAMES. */
MB_API mb_status mb_policy_create(const char *text, uint32_t frames, mb_policy **policy);

/* Makes a policy from your own table, which must last until the policy is destroyed. `text` gives
 * the parameters as above, but the name before its first colon is not checked. It may be NULL.
 * `context` is passed on to `create`.
 * MB_ERR_VERSION: the table was made for another version of the interface. */
MB_API mb_status mb_policy_create_custom(const mb_policy_type *type, void *context,
                                         const char *text, uint32_t frames, mb_policy **policy);

MB_API void mb_policy_destroy(mb_policy *policy);

/* Returns the label that was given with `as=`. If there is none, it returns `text` as it was given
 * or, without that, the table's name. The string lasts as long as the policy. */
MB_API const char *mb_policy_label(const mb_policy *policy);

/* These two run a policy without a pool. Send only events that a pool could send, and in an order
 * that a pool could use. An event for a frame that the policy does not have is ignored. */
MB_API void mb_policy_state_changed(mb_policy *policy, mb_frame_id frame, mb_frame_state state,
                                    mb_page_id page, unsigned flags);
MB_API mb_frame_id mb_policy_pick_victim(mb_policy *policy, mb_page_id incoming);

/* These call the table's `describe` and `explain`. The text is empty if the policy has nothing to
 * say, and is cut to fit `size`. It is meant for people, and its wording may change, so do not
 * parse it.
 *
 * To answer, a built-in policy may build an index of its frames at the first call. It keeps the
 * index for as long as you go on calling. Meanwhile each event takes O(log frames) time. */
MB_API void mb_policy_describe(const mb_policy *policy, mb_frame_id frame, char *text, size_t size);
MB_API void mb_policy_explain(const mb_policy *policy, mb_frame_id victim, char *text, size_t size);

/* Lists the policy's ghosts, as mb_ghost_lister says. For a built-in policy, `lister` is NULL. For
 * your own table it is your own function, which receives the policy's `self`. Nothing is visited
 * if the policy keeps no ghosts. */
MB_API void mb_policy_list_ghosts(const mb_policy *policy, mb_ghost_lister *lister,
                                  mb_ghost_visitor *visit, void *context);

/* ---- Looking inside LRU-K ---- */

#define MB_LRU_K_MAX 64 /* the largest k */
#define MB_INFINITE_DISTANCE UINT64_MAX

/* Time is counted in pins, and the first pin is at time 1. HIST(i) is the time of the page's i-th
 * most recent use. doc/policies.md has the exact rule. */
typedef struct mb_lru_k_history {
    uint32_t k;
    uint64_t now;                /* the time of the latest pin of any page */
    uint64_t last;               /* LAST: the time of the latest pin of this page */
    uint64_t backward_distance;  /* now - HIST(K), or MB_INFINITE_DISTANCE if HIST(K) is 0 */
    uint64_t hist[MB_LRU_K_MAX]; /* HIST(1) to HIST(K) from index 0, newest first; 0 for none */
} mb_lru_k_history;

/* Gets what the built-in policy lru-k remembers about a page, whether it is resident or not.
 * MB_ERR_ARGUMENT: the policy is not lru-k.
 * MB_ERR_NOT_FOUND: the page was never pinned, or was freed. Or it is not resident, and the policy
 *   has forgotten it: at the next pin, its history would be older than the parameter `rip`. */
MB_API mb_status mb_policy_lru_k_history(const mb_policy *policy, mb_page_id page,
                                         mb_lru_k_history *history);

#ifdef __cplusplus
}
#endif

#endif
