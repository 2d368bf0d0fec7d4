"""sfsynth, sfcalc, sfspec and sfshow."""

import json
from pathlib import Path

import numpy as np
import pytest
import seisfilt
from PIL import Image
from seisfilt.programs.Msynth import MODELS
from support import DT, noise, ricker, save, shell, snr


def made(flow):
    shell(f"{flow} > out.rsf")
    return seisfilt.read("out.rsf")


def test_events_arrive_at_their_exact_times():
    t, x = 0.1 + DT * np.arange(300), -100 + 12.5 * np.arange(30)[:, None]
    truth = ricker(t - np.hypot(0.4, (x - 50) / 900)) - 2 * ricker(t - 0.7 - 0.001 * x) * (x <= 100)
    flow = "sfsynth n1=300 o1=0.1 n2=30 o2=-100 d2=12.5"
    flow += " t0=0.4,0.7 v=900,0 x0=50 p=0,0.001 amp=1,-2 xmax=999,100"
    assert snr(truth, made(flow).data) > 100


def test_the_papers_wavelet_and_a_spike_between_samples():
    t = DT * np.arange(-50, 51) + 1e-12
    truth = 20 / t * np.exp(-2000 * t**2) * np.sin(30 * np.pi * t) * np.cos(62.5 * np.pi * t)
    assert (
        snr(truth / (600 * np.pi), made("sfsynth wavelet=lilarner n1=101 n2=1 t0=0.2").data) > 100
    )
    assert (made("sfsynth wavelet=spike n2=100 d2=1 t0=0.002 p=0.004").data.sum(1) == 1).all()


@pytest.mark.parametrize("model", MODELS)
def test_models_are_finite_and_seeded(model):
    flow = f"sfsynth model={model} n1=120 n2=30 n3=2 random=0.01"
    first = made(flow).data
    assert first.shape == (2, 30, 120) and np.isfinite(first).all() and first.std() > 0.02
    assert np.array_equal(first, made(flow).data) and not np.array_equal(
        first, made(f"{flow} seed=1").data
    )


def test_arithmetic_windows_joins_and_noise():
    save("a.rsf", a := noise(3, 8, 50), o1=0.1, o2=70, d2=-10)
    save("b.rsf", b := noise(50, seed=1))
    t, x = 0.1 + DT * np.arange(50), 70 - 10 * np.arange(8)[:, None]
    assert (
        snr(a * t**2 - b * (x > 30), made("sfcalc b.rsf expr='a*x1^2 - b*(x2>30)' < a.rsf").data)
        > 120
    )
    assert made("sfcalc expr='rms(a[1, 2:])' < a.rsf").data == pytest.approx(
        np.sqrt(np.mean(a[1, 2:] ** 2))
    )
    cut = made("sfcalc op=cut min1=0.12 j1=3 min2=20 max2=50 f3=1 n3=1 < a.rsf")
    assert np.array_equal(cut.data, a[1, 2:6, 5::3])
    assert [axis[:3] for axis in cut.axes] == [pytest.approx((15, 0.12, 0.012)), (4, 50, -10)]
    assert np.array_equal(made("sfcalc op=cat axis=3 a.rsf < a.rsf").data, np.concatenate([a, a]))
    assert np.array_equal(made("sfcalc op=transp plane=1,3 < a.rsf").data, a.T)
    assert snr(a, made("sfcalc op=noise snr=6 band=5,10,60,80 < a.rsf").data) == pytest.approx(
        6, abs=0.01
    )
    assert made(
        "sfcalc expr='a*exp(8*x1)' < a.rsf | sfcalc op=agc window=0.06"
    ).data.std() == pytest.approx(1, abs=0.1)


def test_a_ring_reads_a_plane_along_its_circle():
    x, y = np.linspace(-2, 2, 41), np.linspace(-3, 3, 31)[:, None]
    save("a.rsf", 3 * x - y, o1=-2, d1=0.1, o2=-3, d2=0.2)
    angle = np.radians(np.arange(361))
    truth = 1.5 * (3 * np.cos(angle) - np.sin(angle))
    assert snr(truth, made("sfcalc op=ring radius=1.5 < a.rsf").data) > 100


def test_amplitude_and_phase():
    save("a.rsf", a := noise(4, 90))
    spectrum = made("sfspec pad=2 < a.rsf")
    assert snr(np.abs(np.fft.rfft(a, 180)), spectrum.data) > 120
    assert np.allclose(spectrum.axes[0].coordinates(), np.fft.rfftfreq(180, DT))
    phase = made("sfsynth wavelet=spike n1=64 n2=1 o1=-0.1 t0=0.02 | sfspec kind=phase")
    assert np.allclose(phase.data, -2 * np.pi * 0.02 * phase.axes[0].coordinates(), atol=1e-4)


@pytest.mark.parametrize("d2", [10, -10])
def test_a_velocity_can_be_read_off_the_f_k_spectrum_with_the_fans_sign(d2):
    event = f"sfsynth n1=500 n2=100 d2={d2} t0=1 p=0.0008"
    data, (f, k) = made(f"{event} | sfspec kind=fk pad=2")
    row = round(25 / f.d)
    assert 25 / k.coordinates()[data[:, row].argmax()] == pytest.approx(1250, rel=0.02)
    assert (
        made(f"{event} | sffkfan v=2000,3000 side=positive").data.std()
        < 0.2 * made(event).data.std()
    )


def test_the_time_frequency_spectrum_follows_a_sweep():
    t = DT * np.arange(1000)
    save("a.rsf", 3 * np.sin(2 * np.pi * (10 * t + 8 * t**2)))
    data, (time, f) = made("sfspec kind=tf pad=4 < a.rsf")
    inside = np.abs(time.coordinates() - 2) < 1.8
    assert (
        np.abs(f.coordinates()[data.argmax(0)] - 10 - 16 * time.coordinates())[inside].max() < 0.6
    )
    assert np.allclose(data.max(0)[inside], 3, rtol=0.02)


def layers(name):
    with Image.open(name) as image:
        return [panel["layers"][0] for panel in json.loads(image.info["seisfilt"])["panels"]]


def test_input_output_and_difference_share_a_clip_and_show_the_headers_units():
    save("a.rsf", a := noise(20, 60), label1="Time", unit1="s", label2="$x^{ $HOME", unit2="m")
    save("b.rsf", 0.25 * a)
    shell("sfshow a.rsf b.rsf out=both.png; sfshow b.rsf < a.rsf > same.png")
    drawn = layers("both.png")
    assert [layer["text"][:3] for layer in drawn[::2]] == [
        [title, "Time (s)", "$x^{ $HOME (m)"] for title in ("Input", "Difference")
    ]
    assert all(layer["scale"][1] == pytest.approx(np.percentile(np.abs(a), 99)) for layer in drawn)
    assert np.allclose(drawn[2]["sketch"], 0.75 * np.array(drawn[0]["sketch"]), atol=1e-4)
    assert layers("same.png") == drawn


def test_frames_are_named_and_a_format_is_never_disguised():
    save("a.rsf", noise(3, 8, 40), o3=100, label3="Line", unit3="m")
    shell("sfshow a.rsf frame=0,2 out=a.png")
    assert [layer["text"][0] for layer in layers("a.png")] == ["Line 100 m", "Line 140 m"]
    assert ".png" in shell("sfshow a.rsf > a.jpg", check=False).stderr


def test_time_runs_down_and_positive_is_white():
    save("a.rsf", np.outer(np.arange(10) < 5, np.where(np.arange(40) < 20, 1, -1)))
    shell("sfshow < a.rsf > a.png")
    with Image.open("a.png") as image:
        assert [
            image.getpixel(place) for place in ((150, 100), (150, 400), (500, 100))
        ] == pytest.approx([255, 0, 128], abs=2)


@pytest.mark.parametrize("kind", ["grey", "wiggle", "graph", "contour"])
def test_each_kind_in_each_format(kind):
    save("a.rsf", noise(6, 40))
    shell(f"sfshow kind={kind} < a.rsf > a.pdf; sfshow a.rsf kind={kind} title='<b>&' out=a.svg")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in Path("a.svg").read_text() and "<b>" not in Path("a.svg").read_text()
