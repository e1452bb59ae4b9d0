package sched

// Queue is a FIFO queue of waiting threads. The zero value is empty. It links the threads
// themselves, so it needs no memory, and a thread is in one Queue at most. It has no lock of
// its own: the primitive that it belongs to guards it.
type Queue struct {
	head, tail *Thread
}

// Empty reports whether nobody is in the queue.
func (q *Queue) Empty() bool { return q.head == nil }

// Push adds t at the back.
func (q *Queue) Push(t *Thread) { q.insert(q.tail, t) }

// PushFront adds t ahead of everyone else.
func (q *Queue) PushFront(t *Thread) { q.insert(nil, t) }

// Pop removes the thread at the front. It returns nil when the queue is empty.
func (q *Queue) Pop() *Thread { return q.remove(nil, q.head) }

// PopHighest removes the thread of highest priority, the earliest among equals.
// It returns nil when the queue is empty.
func (q *Queue) PopHighest() *Thread {
	var before *Thread
	best := q.head
	for t := q.head; t != q.tail; t = t.next {
		if t.next.Priority() > best.Priority() {
			before, best = t, t.next
		}
	}
	return q.remove(before, best)
}

// HighestPriority is the highest priority in the queue, or Lowest when it is empty.
func (q *Queue) HighestPriority() Priority {
	highest := Lowest
	for t := q.head; t != nil; t = t.next {
		highest = max(highest, t.Priority())
	}
	return highest
}

// insert puts t after before, or at the front if before is nil.
func (q *Queue) insert(before, t *Thread) {
	if before == nil {
		t.next, q.head = q.head, t
	} else {
		t.next, before.next = before.next, t
	}
	if q.tail == before {
		q.tail = t
	}
}

// remove takes out t, which follows before, or is at the front if before is nil.
func (q *Queue) remove(before, t *Thread) *Thread {
	if t == nil {
		return nil
	}
	if before == nil {
		q.head = t.next
	} else {
		before.next = t.next
	}
	if q.tail == t {
		q.tail = before
	}
	t.next = nil
	return t
}
