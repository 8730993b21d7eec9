package wire

import (
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

var phases = map[adapter.Phase]lcrv1.Phase{
	adapter.Loading:  lcrv1.Phase_PHASE_LOADING,
	adapter.Indexing: lcrv1.Phase_PHASE_INDEXING,
	adapter.Ready:    lcrv1.Phase_PHASE_READY,
	adapter.Failed:   lcrv1.Phase_PHASE_FAILED,
}

// ErrorText shortens an error's text and makes it valid UTF-8. The text may quote any bytes
// from a file or a request, but protobuf takes only UTF-8, and Java's gRPC accepts only
// 8 KiB of trailers, in which an escaped byte takes three.
func ErrorText(text string) string {
	const kept = 1000
	if len(text) > 2*kept {
		text = text[:kept] + " ... " + text[len(text)-kept:]
	}
	return strings.ToValidUTF8(text, "?")
}

// EncodeStatus lists as many views as fit in a chunk.
func EncodeStatus(status adapter.Status) *lcrv1.StatusResponse {
	message := &lcrv1.StatusResponse{
		Phase:         phases[status.Phase],
		Error:         ErrorText(status.Error),
		Nodes:         uint64(status.Nodes),
		Edges:         uint64(status.Edges),
		Labels:        uint64(status.Labels),
		GraphBytes:    uint64(status.GraphBytes),
		NameBytes:     uint64(status.NameBytes),
		LoadSeconds:   status.LoadSeconds,
		Index:         string(status.Index),
		MemoryBytes:   uint64(status.MemoryBytes),
		BuildSeconds:  status.BuildSeconds,
		Landmarks:     uint64(status.Landmarks),
		IndexedLabels: uint64(status.IndexedLabels),
		LandmarkBytes: uint64(status.LandmarkBytes),
		Stopped:       status.Stopped,
		ViewCount:     uint64(status.ViewCount),
		ViewBytes:     uint64(status.ViewBytes),
		ViewsBuilt:    uint64(status.ViewsBuilt),
		ViewsEvicted:  uint64(status.ViewsEvicted),
		Answered: &lcrv1.Tiers{
			View:      uint64(status.Answered.View),
			Landmarks: uint64(status.Answered.Landmarks),
			Search:    uint64(status.Answered.Search),
		},
		AgeSeconds:    status.AgeSeconds,
		SyncError:     ErrorText(status.SyncError),
		Loads:         uint64(status.Loads),
		OverlayEdges:  uint64(status.OverlayEdges),
		Rebuilds:      uint64(status.Rebuilds),
		VersionToken:  status.Version,
		Following:     status.Following,
		Writable:      status.Writable,
		Resumed:       status.Resumed,
		ReloadError:   ErrorText(status.ReloadError),
		SourceChanged: ErrorText(status.SourceChanged),
		StateError:    ErrorText(status.StateError),
		Checkpoints:   uint64(status.Checkpoints),
		LogBytes:      uint64(status.LogBytes),
	}
	if version := status.Journal; version != (adapter.Version{}) {
		message.Version = &lcrv1.Version{Source: version.Source, Epoch: version.Epoch, Position: version.Position}
	}
	bytes := 0
	for _, view := range status.Views {
		encoded := &lcrv1.View{
			Forward:    view.Forward,
			Backward:   view.Backward,
			Pinned:     view.Pinned,
			Nodes:      uint64(view.Nodes),
			Components: uint64(view.Components),
			Hubs:       uint64(view.Hubs),
			Intervals:  uint64(view.Intervals),
			Bytes:      uint64(view.Bytes),
		}
		bytes += proto.Size(encoded) + fieldOverhead
		if bytes > ChunkBytes {
			break
		}
		message.Views = append(message.Views, encoded)
	}
	return message
}

// DecodeStatus leaves Phase empty if it is one that a later release added.
func DecodeStatus(message *lcrv1.StatusResponse) adapter.Status {
	status := adapter.Status{
		Error:         message.GetError(),
		Nodes:         int(message.GetNodes()),
		Edges:         int(message.GetEdges()),
		Labels:        int(message.GetLabels()),
		GraphBytes:    int64(message.GetGraphBytes()),
		NameBytes:     int64(message.GetNameBytes()),
		LoadSeconds:   message.GetLoadSeconds(),
		Index:         core.Index(message.GetIndex()),
		MemoryBytes:   int64(message.GetMemoryBytes()),
		BuildSeconds:  message.GetBuildSeconds(),
		Landmarks:     int(message.GetLandmarks()),
		IndexedLabels: int(message.GetIndexedLabels()),
		LandmarkBytes: int64(message.GetLandmarkBytes()),
		Stopped:       message.GetStopped(),
		ViewCount:     int(message.GetViewCount()),
		ViewBytes:     int64(message.GetViewBytes()),
		ViewsBuilt:    int64(message.GetViewsBuilt()),
		ViewsEvicted:  int64(message.GetViewsEvicted()),
		Answered: adapter.Tiers{
			View:      int64(message.GetAnswered().GetView()),
			Landmarks: int64(message.GetAnswered().GetLandmarks()),
			Search:    int64(message.GetAnswered().GetSearch()),
		},
		Journal:       DecodeVersion(message.GetVersion()),
		AgeSeconds:    message.GetAgeSeconds(),
		SyncError:     message.GetSyncError(),
		Loads:         int64(message.GetLoads()),
		OverlayEdges:  int(message.GetOverlayEdges()),
		Rebuilds:      int64(message.GetRebuilds()),
		Version:       message.GetVersionToken(),
		Following:     message.GetFollowing(),
		Writable:      message.GetWritable(),
		Resumed:       message.GetResumed(),
		ReloadError:   message.GetReloadError(),
		SourceChanged: message.GetSourceChanged(),
		StateError:    message.GetStateError(),
		Checkpoints:   int64(message.GetCheckpoints()),
		LogBytes:      int64(message.GetLogBytes()),
	}
	for phase, encoded := range phases {
		if encoded == message.GetPhase() {
			status.Phase = phase
		}
	}
	for _, view := range message.GetViews() {
		status.Views = append(status.Views, adapter.View{
			Forward:    view.GetForward(),
			Backward:   view.GetBackward(),
			Pinned:     view.GetPinned(),
			Nodes:      int(view.GetNodes()),
			Components: int(view.GetComponents()),
			Hubs:       int(view.GetHubs()),
			Intervals:  int(view.GetIntervals()),
			Bytes:      int64(view.GetBytes()),
		})
	}
	return status
}
