"""What the command keeps besides the picture, and that sound keeps its time."""
import numpy as np
import pytest

from footage import HEIGHT, MPEG2, TFF, WIDTH, ffmpeg, luma, pan, probe, times, tracks, write

VIDEO = (f"-vf {TFF},setfield=tff,format=yuv420p,"
         f"setparams=colorspace=bt470bg:color_primaries=bt470bg {MPEG2}")


def restore(run, source, result, *options):
    return run("scanline", "restore", "--quality", "fast", "--denoise", "off", *options, source,
               result).stderr


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everything")
    (folder / "s.srt").write_text("1\n00:00:00,200 --> 00:00:00,600\nOlá\n")
    (folder / "c.txt").write_text(";FFMETADATA1\ntitle=Año 1\n" + "".join(
        f"[CHAPTER]\nTIMEBASE=1/10\nSTART={4 * n}\nEND={4 * n + 4}\ntitle=Part {n}\n"
        for n in (0, 1)))
    return write(folder / "in.mkv", pan(40), (
        f"-f lavfi -i sine=r=48000:d=0.8 -i {folder}/s.srt -i {folder}/c.txt -map 0 "
        "-map 1 -map 1 -map 2 "
        f"-map_metadata 3 {VIDEO} -aspect 16:9 -colorspace bt470bg "
        "-color_primaries bt470bg -timecode 10:00:00:12 "
        "-c:a:0 ac3 -c:a:1 pcm_s24le -ac:a:1 4 -metadata:s:a:0 language=spa "
        "-metadata:s:a:1 language=eng"
    ))


@pytest.mark.parametrize("ending, codecs", [("mkv", ["ac3", "pcm_s24le"]),
                                            ("mov", ["ac3", "pcm_s24le"]), ("mp4", ["aac"] * 3),
                                            ("webm", ["opus"] * 3)])
def test_every_track_and_tag_is_kept(run, everything, tmp_path, ending, codecs):
    result = tmp_path / f"out.{ending}"
    restore(run, everything, result)
    about, video = probe(result), tracks(result, "video")[0]
    channels = [1, 4] if len(codecs) == 2 else [1, 2, 2]
    assert [(each["codec_name"], each["channels"], each["tags"]["language"]) for each in
            tracks(result, "audio")] == list(zip(codecs, channels, ["spa", "eng", "eng"]))
    assert "Olá" in ffmpeg(f"-i {result} -map 0:s:0 -f srt -").decode()
    assert [each["tags"]["title"] for each in about["chapters"]] == ["Part 0", "Part 1"]
    assert about["format"]["tags"]["title"] == "Año 1"
    shape = "57:32" if ending == "webm" else "16:9"  # WebM keeps it as whole pixels: 171x96.
    assert (video["display_aspect_ratio"], video["color_primaries"]) == (shape, "bt470bg")
    assert "10:00:00:24" in video["tags"].values()


def test_what_cannot_be_held_is_named(run, everything, tmp_path):
    said = restore(run, everything, tmp_path / "out.y4m")
    assert all(f"Not kept: the {thing}" in said for thing in
               ["sound (ac3", "sound (pcm_s24le", "subtitles", "chapters", "title", "timecode"])


def flash(path, words, sound="sine=1000:r=48000:d=0.2,adelay=1400,apad=whole_dur=2", before=""):
    """Two seconds, with a flash and a beep at 1.4."""
    pictures = np.full((100, HEIGHT, WIDTH), 16)
    pictures[70:80] = 235
    return write(path, pictures, f'{before} -f lavfi -i "{sound}" {VIDEO} {words}')


def lags(result, track=0):
    """Of each beep after its flash, for a player that only counts the sound's samples."""
    lit = luma(result).mean((1, 2)) > 128
    flashes = times(result)[1:][lit[1:] & ~lit[:-1]]
    sound = np.frombuffer(ffmpeg(f"-i {result} -map 0:a:{track} -ac 1 -ar 48000 -f s16le -"), "<i2")
    loud = np.flatnonzero(np.abs(sound.astype(int)) > 600) / 48000
    beeps = loud[np.diff(loud, prepend=-1) > 0.5] + float(
        tracks(result, "audio")[track]["start_time"])
    assert len(beeps) == len(flashes) > 0
    return np.abs(beeps - flashes)


@pytest.mark.parametrize("ending", ["mkv", "mp4"])
@pytest.mark.parametrize("codec", ["mp2", "aac", "s302m -strict -2 -ac 2"])
def test_sound_keeps_time_through_a_late_start_and_a_gap(run, tmp_path, codec, ending):
    whole = flash(tmp_path / "whole.ts", f"-c:a {codec}",
                  "sine=1000:r=48000:d=0.2,adelay=1100,apad=whole_dur=1.7", "-itsoffset 0.3")
    ffmpeg(
        f"-i {whole} -c copy -bsf:a 'noise=drop=between(n\\,10\\,22)' "
        f"-pes_payload_size 0 {tmp_path}/in.ts"
    )
    said = restore(run, tmp_path / "in.ts", tmp_path / f"out.{ending}")
    assert lags(tmp_path / f"out.{ending}").max() < 0.02 and "gap" in said


@pytest.mark.parametrize("clock", [0, 5000])
def test_sound_keeps_time_through_a_jump_of_the_clock_and_a_change_of_layout(run, tmp_path, clock):
    parts = [flash(tmp_path / f"{n}.ts", f"-c:a ac3 -ac {channels} -output_ts_offset {start}")
             for n, (channels, start) in enumerate([(2, 100), (2 if clock else 6, clock)])]
    (tmp_path / "in.ts").write_bytes(b"".join(part.read_bytes() for part in parts))
    said = restore(run, tmp_path / "in.ts", tmp_path / "out.mp4", "--scan", "tff")
    assert lags(tmp_path / "out.mp4").max() < 0.02 and "clock jumps" in said
    assert 200 <= len(times(tmp_path / "out.mp4")) <= 202
    assert tracks(tmp_path / "out.mp4", "audio")[0]["channels"] == (2 if clock else 6)


def test_outside_sound_has_its_delay(run, tmp_path):
    for name, start in (("a@b.flac", 1150), ("c.wav", 1900)):
        ffmpeg(f"-f lavfi -i sine=1000:r=44100:d=0.2,adelay={start} {tmp_path}/{name}")
    restore(run, flash(tmp_path / "in.mkv", "-an"), tmp_path / "out.mkv",
            "--audio", f"{tmp_path}/a@b.flac@0.25", "--audio", f"{tmp_path}/c.wav@-0.5")
    assert max(lags(tmp_path / "out.mkv", track).max() for track in (0, 1)) < 0.002


def test_a_multiplex_gives_one_programme_with_its_own_sound(run, tmp_path):
    source = write(tmp_path / "in.ts", pan(24), (
        f"-f lavfi -i sine=r=48000:d=0.48 -map 0 -map 1 -map 0 -map 1 {VIDEO} "
        "-s:v:0 96x96 -c:a:0 mp2 -c:a:1 ac3 "
        "-program program_num=7:st=0:st=1 -program program_num=9:st=2:st=3"))
    for options, wanted in (([], [192, "ac3"]), (["--programme", "7"], [96, "mp2"])):
        assert "--programme" in restore(run, source, tmp_path / "out.mkv", "--force", *options)
        assert [
            each.get("width", each["codec_name"]) for each in probe(tmp_path / "out.mkv")["streams"]
        ] == wanted


def test_closed_captions_survive_film_recovery(run, tmp_path):
    stream = write(tmp_path / "plain.m2v", pan(32),
                   f"-vf telecine,setfield=tff -pix_fmt yuv420p {MPEG2} -bf 0",
                   "24000/1001").read_bytes()
    # Resume loading, row 15, the text, and show it: one pair in each picture's user data.
    pairs = [b"\x14\x20", b"\x14\x70", b"He", b"ll", b"o!", b"\x14\x2f"] + [b"\0\0"] * 40
    first_slice = b"\0\0\1\1"
    head, *pictures = stream.split(first_slice)
    (tmp_path / "in.m2v").write_bytes(head + b"".join(
        b"\0\0\1\xb2GA94\3\x41\xff\xfc" + bytes(code | (bin(code).count("1") + 1) % 2 << 7
                                                for code in pair) + b"\xff" + first_slice + picture
        for pair, picture in zip(pairs, pictures)))
    for name in ("out.mkv", "out.mp4"):
        assert "film" in restore(run, tmp_path / "in.m2v", tmp_path / name)
        assert b"Hello!" in ffmpeg(f"-i {tmp_path}/{name} -map 0:s:0 -f srt -")
    frames = probe(tmp_path / "out.mp4", "-select_streams v -show_frames")["frames"]
    assert all("Closed Captions" in str(frame) for frame in frames[1:-1])


@pytest.mark.parametrize("fault", [(2, 0x20), (1, 0x20)], ids=["6 s", "25 min"])
def test_one_damaged_time_does_not_move_the_rest(run, tmp_path, fault):
    stream = bytearray(flash(tmp_path / "in.ts", "-bf 0 -c:a mp2").read_bytes())
    header = [at for at in range(len(stream)) if stream.startswith(b"\0\0\1\xe0", at)][15]
    for stamp in (9, 14)[:(stream[header + 7] >> 6) - 1]:
        stream[header + stamp + fault[0]] ^= fault[1]
    (tmp_path / "in.ts").write_bytes(stream)
    restore(run, tmp_path / "in.ts", tmp_path / "out.mkv")
    assert len(times(tmp_path / "out.mkv")) == 100 and lags(tmp_path / "out.mkv").max() < 0.02
