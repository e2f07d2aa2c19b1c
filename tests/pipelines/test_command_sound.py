"""The sound's samples are the truth: what is left alone, and what is mended."""
import json
import re

import numpy as np
import pytest

from footage import dv, grey, join, luma, make, probe, samples, times, tone, tracks

FFV1 = "-c:v ffv1 -c:a pcm_s16le"
FIELD = 1 / 60


def marked(seconds, at, rate=48000):
    """Black and a hum, and then at once a flash and a beep."""
    return (f"""-f lavfi -i "color=black:96x64:25:{seconds},negate=enable='gte(t,{at})'" """
            """-f lavfi """
            f"""-i "aevalsrc='if(gte(t,{at}),0.8*sin(6283*t),0.01*sin(900*t))'"""
            f""":s={rate}:d={seconds}" """)


def lag(path):
    """Of the beep after the flash, for a player that only counts the sound's samples."""
    pictures = probe(path, "-select_streams v:0 -show_entries frame=best_effort_timestamp_time")
    lit = pictures["frames"][np.argmax(luma(path).mean((1, 2)) > 128)]
    flash = float(lit["best_effort_timestamp_time"])
    first = probe(path, "-select_streams a:0 -show_frames")["frames"][0]
    start = float(first.get("pts_time", tracks(path, "audio")[0]["start_time"]))
    return start + np.argmax(np.abs(samples(path)) > 8000) / 48000 - flash


def silences(path):
    """The length of each, in seconds, leaving out either end."""
    edges = np.diff(np.r_[0, np.abs(samples(path)[4800:-4800]) <= 2, 0].astype(int))
    runs = np.flatnonzero(edges < 0) - np.flatnonzero(edges > 0)
    return runs[runs > 192] / 48000


def events(path, kind):
    found = json.loads(path.read_text())["files"][0]["events"]
    return [(each["from"], each["to"]) for each in found if each["kind"] == kind]


@pytest.mark.parametrize("name, seconds, words", [
    ("in.vob", 20, "-c:v mpeg2video -ac 2 -c:a ac3 -b:a 448k -f dvd"),
    ("in.vob", 25, "-c:v mpeg2video -ac 1 -c:a pcm_dvd -sample_fmt s16 -f dvd"),
    ("in.vob", 12, "-c:v mpeg2video -ac 2 -c:a pcm_dvd -sample_fmt s32 -f dvd"),
    ("in.vob", 6, "-c:v mpeg2video -ac 2 -c:a dca -strict -2 -f dvd"),
    ("in.mpg", 6, "-c:a mp2 -ar 44100"),
    ("in.avi", 6, "-c:v ffv1 -c:a libmp3lame -q:a 4 -ar 22050"),
    ("in.avi", 3, "-c:v ffv1 -c:a adpcm_ima_wav"),
    ("in.wmv", 6, "-c:a wmav2 -ar 44100"),
    ("in.ogv", 3, "-c:a libvorbis"),
    ("in.webm", 3, "-c:v libvpx -c:a libopus"),
    ("in.flv", 3, "-c:a nellymoser -ar 8000"),
    ("in.mov", 3, "-c:v ffv1 -c:a pcm_u8 -ar 11025"),
    ("in.mkv", 2, f"-af asetpts=PTS+0.009*SR*sin(N/1024*2.4) {FFV1}"),
    ("in.mkv", 6, f"-af asetpts=PTS+0.009*SR*sin(N/1024*0.2) {FFV1}"),
    ("in.mkv", 4, "-c:v ffv1 -c:a ac3 -bsf:a 'setts=ts=TS+12*sin(N*1.7)'")])
def test_faultless_sound_keeps_every_sample(command, tmp_path, name, seconds, words):
    source = make(tmp_path / name, f"{grey(seconds)} {tone(seconds)} {words}")
    result = command("restore", source, "out.mkv", "--verify")
    got, want = samples(result, words=""), samples(source, words="")
    assert "has a gap" not in command.said and "drift" not in command.said and len(got) == len(want)
    assert "there is a gap" not in command.said or "mp3" in words  # ffmpeg leaves one in that AVI.
    # Samples that were decoded as floats are rounded once more on the way.
    assert np.abs(got - want).max() <= (1 if "wma" in words or "nelly" in words else 0)


@pytest.mark.parametrize("name, words", [
    ("in.wmv", "-c:a wmav2"), ("in.vob", "-c:v mpeg2video -c:a pcm_dvd -sample_fmt s16 -f dvd"),
    ("in.ts", "-c:v mpeg2video -c:a aac -mpegts_flags latm"),
    ("in.flv", "-c:a nellymoser -ar 22050"),
    ("in.ts", "-c:v mpeg2video -c:a s302m -ac 2 -strict -2")])
def test_flac_made_from_another_codec_is_heard_when_that_was(command, tmp_path, name, words):
    source = make(tmp_path / name, f"{marked(3, 2)} {words}")
    result = command("export", source, "out.mkv")
    assert tracks(result, "audio")[0]["codec_name"] == "flac"
    # ffmpeg takes the pictures of that VOB for a frame later than they are.
    assert abs(lag(result) - (0 if name == "in.vob" else lag(source))) < 0.003
    frames = probe(result, "-select_streams a -show_frames")["frames"]
    counted = np.cumsum([0] + [each["nb_samples"] for each in frames[:-1]])
    stamps = np.array([float(each["pts_time"]) for each in frames])
    assert np.ptp(stamps - counted / int(tracks(result, "audio")[0]["sample_rate"])) < 0.002


@pytest.mark.parametrize("codec, kept, within", [("pcm_s16le", "pcm_s16le", 0.002),
                                                 ("ac3", "ac3", 0.017),
                                                 ("flac", "flac", 0.002), ("libvorbis", "flac",
                                                                           0.004)])
@pytest.mark.parametrize("step", [0.096, -0.096])
def test_a_step_is_mended_once_where_it_began(command, tmp_path, codec, kept, within, step):
    whole = make(tmp_path / "whole.mkv", f"{marked(6, 5)} -c:v ffv1 -c:a {codec} -frame_size 4800"
                 if codec == "flac" else f"{marked(6, 5)} -c:v ffv1 -c:a {codec}")
    # The muxer would not take stamps that go back, so an overlap is spread over a few packets.
    moved = f"max(PREV_OUTPTS+1\\,TS+gte(TS*TB\\,2)*{step}/TB)"
    source = make(tmp_path / "in.mkv", f"-i {whole} -c copy -bsf:a 'setts=ts={moved}'")
    result = command("export", source, "out.mkv", "--report", tmp_path / "report.json")
    assert tracks(result, "audio")[0]["codec_name"] == kept
    assert abs(lag(result) - lag(whole) - step) < within
    mended = events(tmp_path / "report.json", "sound-gap" if step > 0 else "sound-overlap")
    assert abs(mended[0][0] - 2) < 0.11 and abs(sum(b - a for a, b in mended) - abs(step)) < 0.004
    assert len(silences(result)) == (step > 0) and (step < 0 or len(mended) == 1)


@pytest.fixture(scope="module", params=["pcm_s16le", "ac3"])
def slow_card(request, tmp_path_factory):
    """Its clock is 0.3% slow, so the beep at 18 s comes after too few samples."""
    return make(tmp_path_factory.mktemp("slow") / "in.mkv", (
        f"{marked(20, 18)} -af aresample=47856,asetrate=48000 -c:v ffv1 -c:a {request.param} "
        "-bsf:a setts=ts=TS*48000/47856"))


@pytest.mark.parametrize("name", ["out.mkv", "out.mp4"])
def test_restore_follows_drift(command, slow_card, name):
    result = command("restore", slow_card, name)
    assert abs(lag(result)) < FIELD and len(silences(result)) == 0
    assert "kept in step" in command.said


@pytest.mark.parametrize("words", [["export"], ["restore", "--sound", "copy"]])
def test_a_master_and_a_copy_keep_every_sample_and_report_drift(command, slow_card, words):
    result = command(words[0], slow_card, "out.mkv", *words[1:])
    assert np.array_equal(samples(result), samples(slow_card))
    early = re.search(r"drifts from the picture, and ends ([\d.]+) seconds early", command.said)
    assert abs(float(early[1]) - 20 * 0.003) < 0.002


@pytest.mark.parametrize("rates", [(48000, 32000), (32000, 48000)])
def test_dv_keeps_its_pitch_through_a_change_of_rate(command, tmp_path, rates):
    source = join(tmp_path / "in.dv", *(dv(tmp_path / f"{rate}.dv", 1, rate=rate)
                                        for rate in rates))
    got = samples(command("export", source, "out.mkv"))
    assert abs(len(got) - 96000) < 50 and len(silences(tmp_path / "out.mkv")) == 0
    for start in (4800, 52800):
        assert np.abs(np.fft.rfft(got[start:start + 38400], 48000)).argmax() == 1000


def sound_packets(stream):
    return [at for at in range(0, len(stream), 188) if (stream[at + 1] & 31, stream[at + 2]) ==
            (1, 1)]


@pytest.mark.parametrize("codec", ["mp2", "aac", "ac3"])
@pytest.mark.parametrize("byte, bit, place", [(11, 8, 4), (11, 8, 6), (11, 2, 5), (10, 16, 4)])
def test_one_wrong_stamp_changes_nothing(command, tmp_path, codec, byte, bit, place):
    whole = make(tmp_path / "whole.ts", f"{grey(8)} {tone(8)} -c:v mpeg2video -bf 2 -c:a {codec}")
    stream = bytearray(whole.read_bytes())
    starts = [at for at in sound_packets(stream) if stream[at + 1] & 64]
    stream[stream.index(b"\0\0\1", starts[len(starts) * place // 12] + 4) + byte] ^= bit
    (tmp_path / "in.ts").write_bytes(stream)
    result = command("export", tmp_path / "in.ts", "out.mkv")
    assert np.array_equal(samples(result), samples(whole)) and "jumps" not in command.said


@pytest.mark.parametrize("codec", ["aac", "mp2", "ac3"])
@pytest.mark.parametrize("name", ["out.mkv", "out.mp4"])
def test_a_lost_packet_is_a_short_gap(command, tmp_path, codec, name):
    whole = make(tmp_path / "whole.ts", f"{marked(6, 5)} -c:v mpeg2video -c:a {codec}")
    stream = whole.read_bytes()
    lost = sound_packets(stream)[len(sound_packets(stream)) // 3]
    (tmp_path / "in.ts").write_bytes(stream[:lost] + stream[lost + 188:])
    result = command("restore", tmp_path / "in.ts", name)
    undecodable = (len(samples(whole)) - len(samples(tmp_path / "in.ts"))) / 48000
    assert abs(lag(result) - lag(whole)) < 0.002 and silences(result).sum() <= undecodable + 0.032
    assert "damaged" in command.said


@pytest.mark.parametrize("video", ["mpeg2video", "mpeg2video -bf 2", "libx264"])
def test_a_clock_that_jumps_by_minutes_is_joined(command, tmp_path, video):
    jump = "setpts='PTS+gte(T,1)*600/TB'"
    source = make(tmp_path / "in.ts", f'{marked(3, 2)} -vf "{jump}" -af "a{jump}" -fps_mode '
                  f'passthrough -c:v {video} -c:a mp2')
    result = command("export", source, "out.mkv")
    assert abs(float(probe(result)["format"]["duration"]) - 3) < 0.15
    assert len(times(result)) == 75 and abs(lag(result)) < FIELD


@pytest.mark.parametrize("words", ["-flags +low_delay", ""])
def test_slides_keep_their_times_and_all_of_the_music(command, tmp_path, words):
    source = make(tmp_path / "in.vob", "-f lavfi -i testsrc2=96x64:25:d=0.12,setpts=N*15/TB "
                  f"{tone(45)} "
                  f"-fps_mode passthrough -c:v mpeg2video {words} -g 1 -c:a ac3 -f dvd")
    result = command("restore", source, "out.mkv")
    assert np.array_equal(samples(result), samples(source))
    assert np.allclose(times(result), [0, 15, 30], atol=0.02)


@pytest.mark.parametrize("words", ["-mpegts_start_pid 600", "-mpegts_start_pid 600 "
                                   "-mpegts_service_id 5 -mpegts_pmt_start_pid 700",
                                   "-mpegts_start_pid 600 -mpegts_service_id 5 -s 192x128 "
                                   "-c:v libx264"])
@pytest.mark.parametrize("clock", [2, 0])
def test_a_recording_whose_pids_change_goes_on(command, tmp_path, words, clock):
    first = make(tmp_path / "a.ts", f"{marked(2, 9)} -c:v mpeg2video -c:a mp2")
    second = make(tmp_path / "b.ts", f"{marked(2, 1)} -c:v mpeg2video -c:a mp2 {words} "
                  f"-output_ts_offset {clock}")
    result = command("export", join(tmp_path / "in.ts", first, second), "out.mkv")
    assert 97 <= len(times(result)) <= 100 and len(tracks(result, "audio")) == 1
    assert abs(lag(result)) < 0.03 and times(result)[-1] > 3.9  # The codec's own delay is 10 ms.


def test_separate_channels_become_pairs_that_are_all_heard(command, tmp_path):
    tones = "|".join(f"0.5*sin(2*PI*{400 + 100 * n}*t)" for n in range(8))
    source = make(tmp_path / "in.mxf", f"{grey(1)} -f lavfi -i 'aevalsrc={tones}:s=48000:d=1' "
                  "-c:v mpeg2video -c:a pcm_s16le")
    result = command("restore", source, "out.mp4")
    assert [each["disposition"]["default"] for each in tracks(result, "audio")] == [1, 0, 0, 0]
    heard = np.hstack([samples(result, pair, "").reshape(-1, 2)[:48000] for pair in range(4)])
    assert list(np.abs(np.fft.rfft(heard, axis=0)).argmax(0)) == list(range(400, 1200, 100))


@pytest.mark.parametrize("codec, options, kept", [("ac3 -ac 6", [], "aac"),
                                                  ("mp2", ["--sound", "copy"], "mp3"),
                                                  ("ac3", ["--sound", "copy"], "ac3"),
                                                  ("aac", [], "aac")])
def test_an_mp4_has_aac_unless_a_copy_is_asked_for(command, tmp_path, codec, options, kept):
    source = make(tmp_path / "in.ts", f"{grey(1)} {tone(1)} -c:a {codec}")
    result = command("restore", source, "out.mp4", *options)
    (sound,) = tracks(result, "audio")
    # ffprobe calls any MPEG sound in an MP4 mp3.
    assert (sound["codec_name"], sound["channels"]) == (kept, 6 if "6" in codec else 1)
    assert ("becomes aac" in command.said) == ("6" in codec)


@pytest.mark.parametrize("side, pan", [("left", "c0=c0"), ("right", "c1=c0")])
def test_a_mono_lead_is_noticed_and_put_in_both_ears(run, command, tmp_path, side, pan):
    source = make(tmp_path / "in.avi", f"{grey(1)} {tone(1)} -af 'pan=stereo|{pan}' {FFV1}")
    assert f"--sound {side}" in run("scanline", "inspect", source).stdout
    got = samples(command("restore", source, "out.mkv", "--sound", side), words="").reshape(-1, 2)
    want = samples(source, words="").reshape(-1, 2).sum(1)
    assert np.array_equal(got[:, 0], want) and np.array_equal(got[:, 1], want)
    assert "--sound" not in run("scanline", "inspect", tmp_path / "out.mkv").stdout


@pytest.mark.parametrize("delay", [0.2, -0.3])
@pytest.mark.parametrize("name, codec", [("out.mp4", "pcm_s16le"), ("out.mkv", "pcm_s16le"),
                                         ("out.mkv", "ac3")])
def test_the_sound_can_be_delayed(command, tmp_path, delay, name, codec):
    source = make(tmp_path / "in.mkv", f"{marked(3, 2)} -c:v ffv1 -c:a {codec}")
    result = command("restore", source, name, "--sound-delay", delay)
    assert abs(lag(result) - lag(source) - delay) < 0.002


def test_a_capture_programs_rate_becomes_the_standard_one_without_drifting(command, tmp_path):
    """Over 100 s this rate is 20 ms from 30000/1001."""
    flash = "color=black:32x32:29964/1000:100,negate=enable='gte(n,2966)'"
    beep = "aevalsrc='gte(t,2966/29.964)*0.8*sin(6283*t)':s=8000:d=100"
    source = make(tmp_path / "in.avi", f'-f lavfi -i "{flash}" -f lavfi -i "{beep}" {FFV1}')
    result = command("restore", source, "out.mp4")
    assert tracks(result, "video")[0]["avg_frame_rate"] == "30000/1001"
    assert abs(lag(result)) < 0.0201
    assert np.array_equal(luma(command("export", source, "out.mkv")), luma(source))
