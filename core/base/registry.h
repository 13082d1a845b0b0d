/* Private: lists that the linker gathers, so that a law or a module is added by its own file alone.
 */
#ifndef ABUT_BASE_REGISTRY_H
#define ABUT_BASE_REGISTRY_H

/* Puts the address of `item` in a list. */
#define ABUT_REGISTER(list, item)                                                                  \
    static __typeof__(item) *const list##_##item __attribute__((used, section(#list))) = &(item)

/* Declares the bounds of a list of pointers to `type`, as list_begin and list_end. */
#define ABUT_REGISTRY(list, type)                                                                  \
    extern __typeof__(type) *const list##_begin[] __asm__("__start_" #list);                       \
    extern __typeof__(type) *const list##_end[] __asm__("__stop_" #list)

/* In a list of pointers to structures with a `rank`, all different: the next after `last`, or the
 * first if that is NULL; NULL after the last. */
#define ABUT_NEXT_BY_RANK(list, last)                                                              \
    __extension__({                                                                                \
        __typeof__(last) next_ = NULL;                                                             \
        for (__typeof__(&list##_begin[0]) at_ = list##_begin; at_ != list##_end; at_++)            \
            if ((!(last) || (*at_)->rank > (last)->rank) &&                                        \
                (!next_ || (*at_)->rank < next_->rank))                                            \
                next_ = *at_;                                                                      \
        next_;                                                                                     \
    })

#endif
