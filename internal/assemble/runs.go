package assemble

// A run is a stretch of consecutive entries in one row.
type run struct{ row, length int32 }

// longRuns splits row indices into runs. It returns nil as soon as they prove too short to repay copying them whole.
func longRuns(row []int32) []run {
	const shortest, grace = 16, 256 // the least mean length, but for that many runs
	var runs []run
	for k := 0; k < len(row); {
		i, start := row[k], k
		if len(runs) > grace+k/shortest {
			return nil
		}
		for ; k+8 <= len(row); k += 8 {
			if r := row[k : k+8]; (r[0]^i)|(r[1]^i)|(r[2]^i)|(r[3]^i)|(r[4]^i)|(r[5]^i)|(r[6]^i)|(r[7]^i) != 0 {
				break
			}
		}
		for k < len(row) && row[k] == i {
			k++
		}
		runs = append(runs, run{i, int32(k - start)})
	}
	return runs
}

func (m *Matrix) fillByRuns(runs []run, col []int32, val []float64) {
	next := m.Ptr[1:] // filling the rows turns these starts into ends
	for _, r := range runs {
		next[r.row] += r.length
	}
	countsToStarts(next, 0)
	k := int32(0)
	for _, r := range runs {
		copy(m.Col[next[r.row]:], col[k:k+r.length])
		if val != nil {
			copy(m.Val[next[r.row]:], val[k:k+r.length])
		}
		next[r.row] += r.length
		k += r.length
	}
}
