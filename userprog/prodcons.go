package main

import (
	"fmt"
	"slices"
	"sync/atomic"

	"turnstile/userprog/classic"
	"turnstile/userprog/sys"
)

func init() {
	register("prodcons", "producers and consumers share a bounded buffer", prodcons)
}

func prodcons(c *command) result {
	producers := c.count("producers", 2, 1, 64, "threads that put items")
	consumers := c.count("consumers", 2, 1, 64, "threads that get them")
	slots := c.count("slots", 3, 1, 1_000_000, "the buffer's size")
	items := c.count("items", 10, 1, 100_000_000, "items in all; up to 30 are narrated")
	c.parse()
	sys.Narrate(*items <= 30)

	var buffer classic.Buffer
	buffer.Init(*slots)
	audit := newAudit(*items)
	var threads sys.Group
	var produced, claimed atomic.Int64

	// Producer p makes the items p, p+producers, p+2*producers and so on.
	fills := make([]int, *producers)
	for p := range *producers {
		threads.Go(fmt.Sprint("producer", p), func() {
			for item := p; item < *items; item += *producers {
				sys.Say("offers item %d", item)
				fills[p] = max(fills[p], buffer.Put(item))
				produced.Add(1)
			}
		})
	}
	for n := range *consumers {
		threads.Go(fmt.Sprint("consumer", n), func() {
			next := make([]int, *producers) // the least item that each producer may still send
			for claimed.Add(1) <= int64(*items) {
				item := buffer.Get()
				sys.Say("got item %d", item)
				audit.receive(item, next)
			}
		})
	}
	threads.Run()

	maxFill := slices.Max(fills)
	if maxFill > *slots {
		audit.fault("the buffer held %d items in %d slots", maxFill, *slots)
	}
	consumed := audit.distinct.Load()
	return report(audit.faults.Load() == 0 && consumed == produced.Load(),
		"produced=%d consumed=%d maxfill=%d", produced.Load(), consumed, maxFill)
}

// audit checks what consumers get. It uses atomic instructions alone, so it trusts no semaphore.
type audit struct {
	items            int
	seen             []atomic.Uint32 // a bit for each item
	distinct, faults atomic.Int64
}

func newAudit(items int) *audit {
	return &audit{items: items, seen: make([]atomic.Uint32, items/32+1)}
}

func (a *audit) receive(item int, next []int) {
	if item < 0 || item >= a.items {
		a.fault("item %d arrived, and nobody made it", item)
		return
	}
	if bit := uint32(1) << (item % 32); a.seen[item/32].Or(bit)&bit != 0 {
		a.fault("item %d arrived twice", item)
		return
	}
	a.distinct.Add(1)
	producer := item % len(next)
	if item < next[producer] {
		a.fault("item %d arrived after item %d, which producer%d made later", item, next[producer]-1, producer)
	}
	next[producer] = item + 1
}

func (a *audit) fault(format string, args ...any) {
	if a.faults.Add(1) <= 5 {
		fmt.Printf(format+"\n", args...)
	}
}
