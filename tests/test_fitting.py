"""The simulator and the fit that make the score, on a few cases."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from pytest import approx
from scipy.special import logit

from fitting import training
from fitting.labelled import read_labels
from fitting.listening import Heard, Seen, overhear
from fitting.scenes import NO_SPANS, SPANS, Scenes
from tensiometer.analysis.simulate import simulate_taps
from tensiometer.analysis.weighing.score import WEIGHTS, shipped

NEEDS = ("pyroomacoustics", "webrtc_noise_gain")


@pytest.mark.parametrize("kind", [*SPANS, *NO_SPANS])
def test_every_kind_of_scene_is_drawn_the_same_from_its_number(kind):
    for library in NEEDS:
        pytest.importorskip(library)
    case, again = (Scenes([]).draw(kind, 1) for _ in range(2))
    assert np.array_equal(case.sound, again.sound) and np.isfinite(case.sound).all()
    assert (case.frequency_hz is None) == (kind in NO_SPANS)


def test_the_shipped_score_was_fitted_to_the_evidence_that_the_analysis_gathers():
    heard = overhear(Scenes([]).draw("clamped", 0), shipped(), glimpses=False)
    assert (heard.sifts[0].names, heard.looks[0].names) == (shipped().sieve.names, shipped().scale.names)
    assert json.loads(training.as_json(shipped())) == json.loads(WEIGHTS.read_text(encoding="utf-8"))


def test_the_fit_finds_probabilities_that_are_known():
    """Each case is a span with log odds of twice its one piece of evidence."""
    random = np.random.default_rng(0)
    looks = [
        (
            Heard("", 80.0 if random.logistic() < 2 * x else None, 0.01, 0, False),
            Seen(("x",), np.float32([[x]]), np.array([80.0]), np.array([0.01])),
        )
        for x in random.normal(size=5000)
    ]
    layer = training.fit_layer(looks, *training.SCALE)
    chances = [layer.judge(np.array([[x]]))[0][0] for x in (-1.0, 0.0, 1.0)]
    assert logit(chances) == approx([-2, 0, 2], abs=0.35)


def test_takes_of_one_object_stay_in_one_fold_and_simulated_files_are_left_out(tmp_path):
    rows = [
        "pipe_1.wav,impacts,,,here",
        "pipe_2.wav,impacts,,,here",
        "door1.wav,impacts,,,here",
        "x.wav,span,80,1,simulated",
    ]
    (tmp_path / "labels.csv").write_text(
        "\n".join(["file,group,frequency_hz,tolerance_percent,source", *rows])
    )
    soundfile.write(tmp_path / "pipe_1.wav", np.zeros(800), 8000)
    first, second, door = read_labels(tmp_path)
    assert first.fold == second.fold != door.fold
    assert first.load()[1] == 8000


def test_the_command_judges_a_labelled_folder(tmp_path):
    soundfile.write(tmp_path / "tap.wav", simulate_taps([91.0], 16000), 16000)
    (tmp_path / "labels.csv").write_text(
        "file,group,frequency_hz,tolerance_percent,source\ntap.wav,mine,91,1,me"
    )
    command = [sys.executable, "-m", "fitting", "--judge", "--fresh", "0", tmp_path]
    table = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=True)
    assert table.stdout.splitlines()[1].split() == ["mine", "1", "1", "0", "0"]
