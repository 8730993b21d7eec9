package names

// GrowthBytes bounds what the dictionary allocates for so many new names of so many bytes in all.
func (d *Dictionary) GrowthBytes(names, bytes int) (growth int64) {
	if names == 0 {
		return 0
	}
	slots := len(d.slots)
	if d.readOnly {
		growth = 8 * int64(slots+len(d.offsets)+len(d.offsets)/4)
	}
	for 4*(len(d.offsets)+names) > 3*slots {
		slots = max(firstSlots, 2*slots)
		growth += 8 * int64(slots+slots/4*3)
	}
	const recordOverhead = idBytes + 10
	records := int64(bytes + recordOverhead*names)
	if size := int64(d.arena.size); size+records > min(d.arena.bytes(), (size/pageBytes+1)*pageBytes) {
		growth += records + min(2*(size+records), pageBytes+pageSlack)
	}
	return growth
}

// BatchGrowthBytes is GrowthBytes for the names of a batch. It looks them up only if they could make the dictionary grow.
func (d *Dictionary) BatchGrowthBytes(b *Batch) int64 {
	if growth := d.GrowthBytes(len(b.entries), len(b.text)); growth == 0 || len(d.slots) == 0 {
		return growth
	}
	var names, bytes int
	for _, e := range b.entries {
		if _, _, found := d.probe(b.name(e), e.hash); !found {
			names, bytes = names+1, bytes+e.end-e.start
		}
	}
	return d.GrowthBytes(names, bytes)
}
