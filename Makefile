BUILD ?= build
CFLAGS ?= -O3 -g
FLAGS = -std=c11 -D_POSIX_C_SOURCE=200809L -fno-math-errno -fopenmp-simd -ffp-contract=fast \
        -Wall -Wextra -Wconversion -Iinclude -Iruntime -MMD -MP
RUNTIME = $(patsubst %.c,$(BUILD)/%.o,$(shell find runtime -name '*.c'))

$(BUILD)/libmmpde.a: $(RUNTIME)
	$(AR) rcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -c $< -o $@

-include $(RUNTIME:.o=.d)
