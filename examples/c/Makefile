RAOT ?= raot

main: main.c libridge.a
	$(CC) main.c libridge.a -lm -pthread -o $@

libridge.a: ridge.R
	$(RAOT) build ridge.R --emit static
