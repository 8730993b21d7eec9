package deploy

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	policy "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
)

func pods(t *testing.T) []core.PodTemplateSpec {
	t.Helper()
	return []core.PodTemplateSpec{all[*apps.StatefulSet](t)[0].Spec.Template, all[*apps.Deployment](t)[0].Spec.Template}
}

func containers(pod core.PodTemplateSpec) []core.Container {
	return slices.Concat(pod.Spec.InitContainers, pod.Spec.Containers)
}

// portNumber returns 0 if the container declares no such port.
func portNumber(container core.Container, port intstr.IntOrString) int32 {
	for _, declared := range container.Ports {
		if declared.Name == port.String() {
			return declared.ContainerPort
		}
	}
	return 0
}

func TestSelectorsAndPortsMatch(t *testing.T) {
	selected := func(selector map[string]string) core.PodTemplateSpec {
		index := slices.IndexFunc(pods(t), func(pod core.PodTemplateSpec) bool { return maps.Equal(pod.Labels, selector) })
		if index < 0 {
			t.Fatalf("no pod has the labels %v", selector)
		}
		return pods(t)[index]
	}
	for _, service := range all[*core.Service](t) {
		for _, port := range service.Spec.Ports {
			// Clients of a headless Service dial the pod's own port.
			if portNumber(selected(service.Spec.Selector).Spec.Containers[0], port.TargetPort) != port.Port {
				t.Errorf("the pods of %s have no port %s with the number %d", service.Name, &port.TargetPort, port.Port)
			}
		}
	}
	set, deployment := all[*apps.StatefulSet](t)[0], all[*apps.Deployment](t)[0]
	for _, pair := range [][2]map[string]string{
		{set.Spec.Selector.MatchLabels, set.Spec.Template.Labels},
		{deployment.Spec.Selector.MatchLabels, deployment.Spec.Template.Labels},
		{all[*policy.PodDisruptionBudget](t)[0].Spec.Selector.MatchLabels, deployment.Spec.Template.Labels},
	} {
		if !maps.Equal(pair[0], pair[1]) {
			t.Errorf("the selector %v misses the pods %v", pair[0], pair[1])
		}
	}
	for _, container := range containers(set.Spec.Template) {
		for _, mount := range container.VolumeMounts {
			if !slices.ContainsFunc(set.Spec.VolumeClaimTemplates, func(claim core.PersistentVolumeClaim) bool { return claim.Name == mount.Name }) {
				t.Errorf("%s mounts %s, which has no claim", container.Name, mount.Name)
			}
		}
	}
}

func TestAutoscalerCanWork(t *testing.T) {
	scaler, deployment := all[*autoscaling.HorizontalPodAutoscaler](t)[0].Spec, all[*apps.Deployment](t)[0]
	if scaler.ScaleTargetRef != (autoscaling.CrossVersionObjectReference{APIVersion: "apps/v1", Kind: "Deployment", Name: deployment.Name}) {
		t.Errorf("it scales %v", scaler.ScaleTargetRef)
	}
	if deployment.Spec.Replicas != nil || *scaler.MinReplicas < 2 {
		t.Error("the autoscaler alone must set the number of replicas, to two or more")
	}
	for _, metric := range scaler.Metrics {
		if _, requested := deployment.Spec.Template.Spec.Containers[0].Resources.Requests[metric.Resource.Name]; !requested {
			t.Errorf("utilization of %s needs a request", metric.Resource.Name)
		}
	}
}

func TestGracePeriodCoversTheDrain(t *testing.T) {
	const replyTime = 5 * time.Second
	pod := all[*apps.Deployment](t)[0].Spec.Template.Spec
	replica := pod.Containers[0]
	longest, err := time.ParseDuration(regexp.MustCompile(`--max-time=(\S+)`).FindStringSubmatch(strings.Join(replica.Args, " "))[1])
	if err != nil {
		t.Fatal(err)
	}
	left := time.Duration(*pod.TerminationGracePeriodSeconds-replica.Lifecycle.PreStop.Sleep.Seconds) * time.Second
	if left <= longest+replyTime {
		t.Errorf("%v is left for a request that may take %v", left, longest)
	}
}

func TestEnvironmentsAreClean(t *testing.T) {
	for _, pod := range pods(t) {
		if links := pod.Spec.EnableServiceLinks; links == nil || *links {
			t.Errorf("Services would set variables in %v", pod.Labels)
		}
		for _, container := range containers(pod) {
			for _, variable := range container.Env {
				if regexp.MustCompile("PASSWORD|TOKEN|ACCESS_KEY|AUTH").MatchString(variable.Name) && variable.ValueFrom == nil && !strings.Contains(variable.Value, "$(") {
					t.Errorf("%s holds the secret %s", container.Name, variable.Name)
				}
			}
		}
	}
}

// Those of the compose file are tested on a real Neo4j.
func TestNeo4jSettingsAreThoseOfCompose(t *testing.T) {
	compose, err := os.ReadFile("../docker-compose.yml")
	if err != nil {
		t.Fatal(err)
	}
	for _, variable := range all[*apps.StatefulSet](t)[0].Spec.Template.Spec.Containers[0].Env {
		if !strings.Contains(string(compose), " "+variable.Name+":") && !strings.HasPrefix(variable.Name, "NEO4J_server_memory_") {
			t.Errorf("docker-compose.yml does not set %s", variable.Name)
		}
	}
}
