package search_test

import (
	"fmt"
	"slices"

	"turnstile/check/guest/verdict"
	"turnstile/check/machine"
)

// This file shares no code with the checker. It follows the textbook's x86-TSO machine: each op
// is a step, and every store, plain ones too, passes through the buffer.

const stuck verdict.Kind = "stuck"

type pendingStore struct{ at, value int }

type bruteThread struct {
	pc, register   int
	seen           uint32
	masked, asleep bool
	buffered       int
	buffer         [8]pendingStore
}

type world struct {
	memory  [words + plains]int
	threads [maxThreads]bruteThread
	hog     int // one more than the thread that keeps the only CPU
}

// bruteForce returns every outcome and every kind of failure that p can reach.
func bruteForce(p program) (outcomes map[string]bool, failures map[verdict.Kind]bool) {
	outcomes, failures = map[string]bool{}, map[verdict.Kind]bool{}
	seen := map[world]bool{}
	var explore func(w world)
	explore = func(w world) {
		if seen[w] {
			return
		}
		seen[w] = true
		moved, finished := false, true
		for t, ops := range p.threads {
			if w.threads[t].buffered > 0 {
				explore(w.drain(t))
				moved = true
			}
			finished = finished && w.threads[t].pc == len(ops) && !w.threads[t].asleep
			if next, failure, possible := p.step(w, t); failure != "" {
				failures[failure], moved = true, true
			} else if possible {
				explore(next)
				moved = true
			}
			for other := range t {
				if p.race(w, t, other) {
					failures[verdict.DataRace] = true
				}
			}
		}
		if !moved && finished {
			outcomes[w.outcome()] = true
		} else if !moved {
			failures[stuck] = true
		}
	}
	explore(world{})
	return outcomes, failures
}

func (w world) outcome() string {
	text := "outcome "
	for _, t := range w.threads {
		text += fmt.Sprint(t.seen, " ")
	}
	for _, value := range w.memory {
		text += fmt.Sprint(value, " ")
	}
	return text
}

func (w world) drain(t int) world {
	me := &w.threads[t]
	w.memory[me.buffer[0].at] = me.buffer[0].value
	me.buffer = [8]pendingStore(append(slices.Clone(me.buffer[1:]), pendingStore{}))
	me.buffered--
	return w
}

// next is the op that a thread will carry out or skip.
func (p program) next(w world, t int) (o op, skipped, exists bool) {
	me := w.threads[t]
	if me.asleep || me.pc == len(p.threads[t]) {
		return op{}, false, false
	}
	o = p.threads[t][me.pc]
	return o, o.conditional && me.register == 0, true
}

// nextPlain is a thread's next op, if it will carry that out and it is a plain read or write.
func (p program) nextPlain(w world, t int) (o op, isPlain bool) {
	o, skipped, exists := p.next(w, t)
	if !exists || skipped {
		return op{}, false
	}
	return o, o.code == opRead || o.code == opWrite
}

func (p program) race(w world, t, other int) bool {
	a, aIsPlain := p.nextPlain(w, t)
	b, bIsPlain := p.nextPlain(w, other)
	if !aIsPlain || !bIsPlain || a.at != b.at {
		return false
	}
	oneWrites := a.code == opWrite || b.code == opWrite
	keptApart := p.oneCPU && w.threads[t].masked && w.threads[other].masked
	return oneWrites && !keptApart
}

func (p program) step(w world, t int) (next world, failure verdict.Kind, possible bool) {
	o, skipped, exists := p.next(w, t)
	if !exists || w.hog != 0 && w.hog != t+1 {
		return w, "", false
	}
	me := &w.threads[t]
	if o.code == opRead || o.code == opWrite {
		o.at += words
	}
	visible := w.memory[o.at]
	for _, s := range me.buffer[:me.buffered] {
		if s.at == o.at {
			visible = s.value
		}
	}
	fences := slices.Contains([]opcode{opSwap, opAdd, opFence, opBlock, opWake}, o.code)
	stores := o.code == opStore || o.code == opWrite
	switch {
	case skipped:
	case fences && me.buffered > 0:
		return w, "", false
	case o.code == opAwait && visible == 0:
		// Spinning changes nothing, unless it takes the only CPU for good.
		if !p.oneCPU || !me.masked || w.hog != 0 {
			return w, "", false
		}
		w.hog = t + 1
		return w, "", true
	case o.code == opLoad || o.code == opRead:
		me.register = visible
	case stores && p.model == machine.TSO && !p.oneCPU:
		me.buffer[me.buffered] = pendingStore{o.at, o.value}
		me.buffered++
	case stores:
		w.memory[o.at] = o.value
	case o.code == opSwap:
		me.register, w.memory[o.at] = visible, o.value
	case o.code == opAdd:
		me.register, w.memory[o.at] = visible, visible+o.value
	case o.code == opMask || o.code == opUnmask:
		me.masked = o.code == opMask
	case o.code == opBlock:
		me.asleep = true
	case o.code == opWake && !w.threads[o.at].asleep:
		return w, verdict.LostWakeup, false
	case o.code == opWake:
		w.threads[o.at].asleep = false
	}
	if !skipped {
		me.seen = 31*me.seen + uint32(me.register)
	}
	me.pc++
	w.hog = 0
	goesOn := !me.asleep && me.pc < len(p.threads[t])
	if p.oneCPU && me.masked && goesOn {
		w.hog = t + 1
	}
	return w, "", true
}
