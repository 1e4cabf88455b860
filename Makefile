# Sources and tests are found by wildcard, and everything generated goes to $(BUILD).
# docs/development.md describes the targets.

VERSION = 0.1.0
BUILD ?= build
CFLAGS ?= -O3 -g
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PACKAGES = .ci/packages.sh
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))

INCLUDES = -Iinclude -Iruntime -Icompiler -I$(BUILD)/grammar -I$(BUILD) \
           -isystem /usr/include/suitesparse
DIALECT = -std=c11 -D_POSIX_C_SOURCE=200809L -fopenmp-simd $(INCLUDES)
WARNINGS = -Wall -Wextra -Wconversion
FLAGS = $(DIALECT) -fno-math-errno -ffp-contract=fast $(WARNINGS) $(INSTRUMENT) -MMD -MP
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# These are linked statically: built solvers then need only libc and libm, and mmpde starts fast.
STATIC = sundials_ida jansson klu ldl amd colamd btf suitesparseconfig
STATIC_LIBS = $(STATIC:%=-l:lib%.a)
RUNTIME_LIBS = $(STATIC_LIBS) -lm -pthread
LIBS = -l:libtcc.a $(RUNTIME_LIBS) -ldl
# Debian's libtcc is not position-independent.
LINK = $(CC) $(CFLAGS) $(INSTRUMENT) $(LDFLAGS) -no-pie

find = $(sort $(shell find $(1) -name '$(2)' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

MAIN = compiler/cli/main.c
SOLVER_SOURCES := $(call find,runtime/commands runtime/report,*.c)
RUNTIME_SOURCES := $(filter-out $(SOLVER_SOURCES),$(call find,runtime,*.c))
COMPILER_SOURCES := $(filter-out $(MAIN),$(call find,compiler,*.c))
SOURCES = $(RUNTIME_SOURCES) $(SOLVER_SOURCES) $(COMPILER_SOURCES) $(MAIN)
GRAMMAR = $(BUILD)/grammar/parser.c $(BUILD)/grammar/lexer.c
GENERATED = $(GRAMMAR) $(BUILD)/model_header.c
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
TEST_SUPPORT = $(call objects,$(filter-out tests/unit/test_%,\
                                           $(wildcard tests/support/*.c tests/unit/*.c)))

ARCHIVES = $(BUILD)/libmmpde-compiler.a $(BUILD)/libmmpde-solver.a $(BUILD)/libmmpde.a
OBJECTS = $(call objects,$(SOURCES)) $(GENERATED:.c=.o) $(TEST_SUPPORT) $(UNIT_TESTS:=.o) \
          $(call objects,$(wildcard tests/fuzz/*.c))

.PHONY: accuracy all demo figures tables reference reproduce test run-tests sanitize bench fuzz run-fuzzers
.PHONY: install uninstall deb strict format check-format tidy flake8 clean
.DELETE_ON_ERROR:
.SECONDARY: $(OBJECTS)
.SUFFIXES:

all: $(BUILD)/mmpde $(BUILD)/mmpde-solver.o

demo:
	@$(PACKAGES) install build
	@$(SUBMAKE) -s all
	$(BUILD)/mmpde run problems/semilinear_heat.mm -o $(BUILD)/demo.out

clean:
	rm -rf $(BUILD)

# ---- Building ----

$(BUILD)/packages.checked: .ci/packages.txt
	@$(PACKAGES) check build
	@mkdir -p $(@D) && touch $@

$(BUILD)/mmpde: $(call objects,$(MAIN)) $(ARCHIVES)
	$(LINK) $^ $(LIBS) -o $@

# All of a built solver but its model, so that `mmpde build` needs no library.
$(BUILD)/mmpde-solver.o: $(BUILD)/libmmpde-solver.a $(BUILD)/libmmpde.a
	$(CC) $(LDFLAGS) -r -nostdlib -Wl,-S,-u,mmpde_solver_main $^ $(STATIC_LIBS) -o $@

$(BUILD)/libmmpde.a: $(call objects,$(RUNTIME_SOURCES))
$(BUILD)/libmmpde-solver.a: $(call objects,$(SOLVER_SOURCES))
$(BUILD)/libmmpde-compiler.a: $(call objects,$(COMPILER_SOURCES)) $(GENERATED:.c=.o)
# `q` keeps members of the same name from different folders.
$(ARCHIVES):
	@mkdir -p $(@D) && rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c | $(BUILD)/packages.checked $(BUILD)/config.h $(GRAMMAR)
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(GENERATED:.c=.o): %.o: %.c | $(GRAMMAR)
	$(CC) $(filter-out $(WARNINGS),$(FLAGS)) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/grammar/parser.c: grammar/parser.y | $(BUILD)/packages.checked
	@mkdir -p $(@D)
	bison -Wall --header=$(@:.c=.h) -o $@ $<

$(BUILD)/grammar/lexer.c: grammar/lexer.l | $(BUILD)/packages.checked
	@mkdir -p $(@D)
	flex --header-file=$(@:.c=.h) -o $@ $<

$(BUILD)/model_header.c: include/mmpde/model.h | $(BUILD)/packages.checked
	@{ echo 'const char mmpde_model_header[] = {'; \
	   od -An -v -tx1 $< | sed "s/ \(..\)/'\\\\x\1',/g"; echo '0};'; } > $@

# What `mmpde build` has to know about this build. Two makes at once each write a file of their own.
$(BUILD)/config.h: Makefile | $(BUILD)/packages.checked
	@{ echo '#define MMPDE_VERSION "$(VERSION)"'; \
	   echo '#define MMPDE_LINK_FLAGS $(patsubst %,"%"$(comma),$(INSTRUMENT) -lm -pthread)'; \
	 } > $@.$$$$ && mv $@.$$$$ $@
comma = ,

# ---- Testing ----  `make test T=word` runs only the tests whose path holds that word.

test:
	@$(PACKAGES) install build test
	@$(SUBMAKE) -s run-tests

chosen = $(if $(T),$(foreach t,$(1),$(if $(strip $(foreach w,$(T),$(findstring $(w),$(t)))),$(t))),$(1))
run-tests: all $(call chosen,$(UNIT_TESTS))
	$(PYTHON) -B tests/support/runner.py --build $(BUILD) --jobs $(JOBS) $(T)

figures: all
	@docs/figures/redraw.sh $(BUILD)/mmpde

reproduce: all
	@MMPDE_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -B -m reproduce $(T)

accuracy: all
	@MMPDE_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -B -m accuracy $(T)

# `make tables T=bench` refreshes one page. Run it on an idle machine.
TABLES = accuracy:accuracy reproduce:reproduction bench:performance
tables: all
	@for pair in $(call chosen,$(TABLES)); do \
	    $(SUBMAKE) -s $${pair%:*} T= > $(BUILD)/tables.md || { cat $(BUILD)/tables.md; exit 1; }; \
	    $(PYTHON) -B tests/support/refresh.py docs/$${pair#*:}.md < $(BUILD)/tables.md || exit; done

# The expected values that have no closed form. These scripts do not need mmpde.
reference:
	@$(PACKAGES) install reference
	@OMP_NUM_THREADS=1 PYTHONPATH=tests $(PYTHON) -B -m reference $(T)

sanitize:
	@$(SUBMAKE) -s run-tests BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1' INSTRUMENT='$(SANITIZERS)'

$(UNIT_TESTS): %: %.o $(TEST_SUPPORT) $(ARCHIVES)
	$(LINK) $^ -lcmocka $(LIBS) -o $@

$(BUILD)/tests/unit/test_old_model: $(BUILD)/tests/fixtures/model-1/string.o

$(BUILD)/tests/%.o: FLAGS += -Itests

# `make bench T=word` measures only the rows whose name holds that word.
bench:
	@$(PACKAGES) install build bench
	@$(SUBMAKE) -s all
	@MMPDE_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -B -m bench $(T)

# ---- Fuzzing ----  `make fuzz T=word FUZZ_SECONDS=60`. Inputs that fail are left in $(BUILD)/fuzz.

FUZZ_SECONDS ?= 600
FUZZERS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))

fuzz:
	@$(PACKAGES) install build fuzz
	@$(SUBMAKE) -s run-fuzzers BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g -Wno-pass-failed' \
	    INSTRUMENT='$(SANITIZERS) -fsanitize=fuzzer-no-link'

run-fuzzers: $(call chosen,$(FUZZERS))
	@tests/fuzz/run.sh $(BUILD) $(FUZZ_SECONDS) $^

$(FUZZERS): %: %.o $(ARCHIVES)
	$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

# ---- Installing ----

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
EDITOR_FILES = $(filter-out %.l %.y,$(wildcard grammar/*))
# Each is SOURCE:PLACE. The rest goes into folders that are mmpde's alone.
SHARED_FILES = $(BUILD)/libmmpde.a:lib/libmmpde.a $(BUILD)/mmpde.pc:lib/pkgconfig/mmpde.pc \
               docs/mmpde.1:share/man/man1/mmpde.1 \
               compiler/cli/completion.bash:share/bash-completion/completions/mmpde
OWN_FOLDERS = include/mmpde lib/mmpde share/mmpde share/doc/mmpde

# Its paths are relative to itself, so an installation can be moved.
$(BUILD)/mmpde.pc: Makefile | $(BUILD)/packages.checked
	@printf '%s\n' 'prefix=$${pcfiledir}/../..' '' 'Name: mmpde' 'Version: $(VERSION)' \
	    'Description: Moving-mesh solver for the models that mmpde emits' \
	    'Cflags: -I$${prefix}/include' 'Libs: -L$${prefix}/lib -lmmpde $(RUNTIME_LIBS)' > $@

install: all $(BUILD)/mmpde.pc
	@install -D -s $(BUILD)/mmpde "$(ROOT)/bin/mmpde"
	@for pair in $(SHARED_FILES); do install -D -m644 $${pair%:*} "$(ROOT)/$${pair#*:}" || exit; done
	@install -D -m644 -t "$(ROOT)/lib/mmpde" $(BUILD)/mmpde-solver.o
	@install -D -m644 -t "$(ROOT)/include/mmpde" include/mmpde/*.h
	@for file in $$(find problems $(EDITOR_FILES) -type f ! -path '*.out/*' ! -path '*.sweep/*'); do \
	    install -D -m644 $$file "$(ROOT)/share/mmpde/$$(echo $$file | sed s,^grammar,editors,)" \
	    || exit; done
	@for file in $(wildcard README.md CONTRIBUTING.md) $$(find docs -type f ! -name '*.1'); do \
	    install -D -m644 $$file "$(ROOT)/share/doc/mmpde/$$file" || exit; done
	@echo "Installed $(ROOT)/bin/mmpde"

uninstall:
	rm -f "$(ROOT)/bin/mmpde" $(foreach pair,$(SHARED_FILES),"$(ROOT)/$(lastword $(subst :, ,$(pair)))")
	rm -rf $(OWN_FOLDERS:%="$(ROOT)/%")

deb: all
	@rm -rf $(BUILD)/deb
	@$(SUBMAKE) -s install DESTDIR=$(BUILD)/deb PREFIX=/usr >/dev/null
	@.ci/deb.sh $(BUILD)/deb $(VERSION)

# ---- Linting ----  `make tidy F='a.c b.c'` looks at those files alone.

F ?= $(filter-out tests/fixtures/%,$(call find,compiler runtime include tests docs,*.[ch]))

strict: | $(BUILD)/config.h $(GRAMMAR)
	@printf '%s\n' $(SOURCES) | xargs -P$(JOBS) -n8 $(CC) $(DIALECT) $(WARNINGS) -Werror -fsyntax-only

format:
	@clang-format -i $(F)

check-format:
	@clang-format --dry-run -Werror $(F)

flake8:
	@$(PYTHON) -m flake8

tidy: | $(BUILD)/config.h $(GRAMMAR)
	@printf '%s\n' $(filter %.c,$(F)) | xargs -P$(JOBS) -I{} \
	    clang-tidy --quiet {} -- $(DIALECT) -Itests -fno-caret-diagnostics

-include $(OBJECTS:.o=.d)
