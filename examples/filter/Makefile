RAOT ?= raot

main: main.c libtracker.a
	$(CC) main.c libtracker.a -lm -pthread -o $@

libtracker.a: tracker.R
	$(RAOT) build tracker.R --emit static
