# The targets are those of make.py, which says what each one does.
PYTHON ?= python3
JOBS ?= auto

.PHONY: book test quick lint bench setup pins clean
.NOTPARALLEL:

book lint bench setup pins clean:
	@$(PYTHON) make.py $@

test quick:
	@$(PYTHON) make.py $@ -n $(JOBS)
