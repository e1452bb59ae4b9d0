package main

import (
	"sync/atomic"

	"turnstile/userprog/sys"
)

// stage brings about the worst timing for threads that each need two things: every thread that
// can take its first does so before any asks for its second. Left to chance, that is rare.
type stage struct {
	group   *sys.Group
	holders atomic.Int64
	passed  atomic.Bool
}

// holdOne is called by a thread that has just taken its first thing.
func (s *stage) holdOne(name string) {
	sys.Say("holds %s", name)
	s.holders.Add(1)
	sys.Until(func() bool {
		settled := int(s.holders.Load())
		for _, t := range s.group.Threads {
			if !s.passed.Load() && t.Blocked() {
				settled++
			}
		}
		if settled >= len(s.group.Threads) {
			s.passed.Store(true)
		}
		return s.passed.Load()
	})
}
