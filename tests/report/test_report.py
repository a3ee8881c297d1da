"""The report, read back from the PDF. The drive is the Optibelt manual's example: 744 N at 78.9 Hz."""

import errno
import os
import unicodedata
from dataclasses import replace

import pytest
from pypdf import PdfReader, PdfWriter

from tensiometer.drive import DriveSpec
from tensiometer.errors import InputError, StoreError
from tensiometer.records.checklists.job import Job
from tensiometer.records.checklists.templates import load_templates
from tensiometer.records.report import Paper, write_report
from tensiometer.records.report.document import BODY, Document, Text
from tensiometer.records.store import Store
from tests.records.samples import OMEGA, V_SET, later, measure, one_tap, reading_of, save


@pytest.fixture
def store():
    with Store.open() as opened:
        yield opened


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.fixture
def text_of(store, path):
    def write(*drives):
        write_report(store, drives, path)
        return " ".join(pages_of(path))

    return write


def start(store, drive, key):
    return Job.start(store, drive, next(each for each in load_templates()[0] if each.key == key))


def test_one_drive(store, text_of):
    drive = save(store, site="North mill", notes="Guard bolt replaced.")
    measure(store, drive, 60.0, stage="as-found", technician="Shift A", note="Glazed edge.")
    measure(store, drive, 78.9, stage="as-left")
    text = text_of(drive)
    for words in (
        "Result: In band",
        "North mill",
        "Shift A",
        "Glazed edge.",
        "Guard bolt replaced.",
        "430 ±",  # 4 x 0.174 kg/m x (0.4144 m x 60 Hz)²
        "LOOSE",
        "744 ±",
        "Optibelt OMEGA technical manual",
        "415.2 mm",
        "Spectrum, as-found",
        "Spectrum, as-left",
        "not a certified instrument",
        "Accepted by",
        "Page 1 of",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("positions_hz", "result"),
    [((70.0, 87.8), "In band, but the tension varies as the drive turns"), ((78.0, 79.8), "In band")],
)
def test_a_mean_of_positions_passes_only_with_a_small_spread(store, text_of, positions_hz, result):
    drive = save(store)
    store.add_reading(drive, replace(reading_of(OMEGA, 78.9), positions_hz=positions_hz))
    text = text_of(drive)
    assert f"Result: {result}" in text and ("In band, but" in text) == ("but" in result)
    assert "last position" in text and f"{positions_hz[-1]} Hz" in text.partition("last position")[2]


def test_an_edit_changes_no_result_and_is_pointed_out(store, text_of):
    drive = save(store)
    measure(store, drive, 78.9)
    text = text_of(store.save_drive(replace(drive, spec=OMEGA.replace(power_w=9000, span_m=0.3))))
    assert "744 ±" in text
    assert "Target frequency 78.9 Hz" in text
    assert "Result: In band, but the drive data has changed" in text
    assert "Span was not given, is now 300 mm; Power was 18.5 kW, is now 9 kW" in text


@pytest.mark.parametrize(
    ("frequencies_hz", "result", "spread"),
    [
        ((35, 36, 36), "In band", "spread by 5.6 % of the mean, within"),
        ((34, 36, 38), "Uneven set", "spread by 22.2 % of the mean, over"),
        ((36, 33.5, 36), "Loose", "3 of 3 belts read"),
        ((36, 36), "Only 2 of 3 belts read", "2 of 3 belts read"),
    ],
)
def test_a_set_is_judged_by_all_its_belts(store, text_of, frequencies_hz, result, spread):
    drive = save(store, spec=V_SET)
    for number, frequency_hz in enumerate(frequencies_hz, 1):
        measure(store, drive, frequency_hz, stage="as-left", belt_number=number)
    text = text_of(drive)
    assert f"Result: {result} (" in text
    assert spread in text


def test_an_old_as_left_is_history_and_not_the_result(store, text_of):
    drive = save(store)
    for day in range(40):
        measure(store, drive, 78.9, stage="as-left", measured_at=later(days=day))
    measure(store, drive, 60.0, stage="as-found", measured_at=later(days=90))
    text = text_of(drive)
    assert "Result: Loose (as-found" in text
    assert "No as-left reading was taken on this visit." in text
    assert "Tension history" in text
    assert "The newest 30 of 40 other readings" in text


def test_a_belt_that_left_the_catalogs_keeps_its_readings(store, text_of):
    drive = save(store)
    measure(store, drive, 78.9)
    text = text_of(replace(drive, spec=OMEGA.replace(belt="1200 9Q 30")))
    assert "744 ±" in text
    assert "cannot be worked out at present" in text
    assert "Power 18.5 kW" in text


def test_a_drive_with_no_data_plots_in_hertz(store, text_of):
    drive = save(store, spec=DriveSpec())
    for _ in range(3):
        measure(store, drive, 120.0, measured_at=later())
    text = text_of(drive)
    assert "Result: No band to judge by" in text
    assert "Frequency in Hz" in text


def test_written_reasons_outlast_a_false_start(store, text_of):
    drive = save(store)
    job = start(store, drive, "new-installation")
    while job.run.current is not None:
        if job.step.kind.takes_reading:
            job.take(measure(store, drive, 60.0, stage=job.stage))
            job.override("The slide rail is at its end.")
        else:
            job.confirm()
    start(store, drive, "new-installation").confirm()
    text = text_of(drive)
    assert "Reason: The slide rail is at its end." in text
    assert "1 overridden" in text
    assert "NOT FINISHED" in text


@pytest.mark.parametrize(
    ("found_hz", "result"), [(78.0, "Restored as found ("), (70.0, "Restored as found, but loose")]
)
def test_a_refit_is_no_edit_and_hides_no_loose_belt(store, text_of, found_hz, result):
    drive = save(store)
    job = start(store, drive, "removal-and-refit")
    while job.run.current is not None:
        if job.step.kind.takes_reading:
            job.take(
                store.add_reading(drive, reading_of(job.drive_for(job.index), found_hz), stage=job.stage)
            )
        else:
            job.confirm()
    text = text_of(drive)
    assert f"Result: {result}" in text
    assert "found before removal" in text and "edited" not in text and "As given" not in text


def test_missing_audio_and_missing_readings_are_named(store, path):
    heard, unread = save(store, "Fan 1"), save(store, "Fan 2")
    measure(store, heard, 78.9, sound=True).recording.unlink()
    lost, empty = write_report(store, [heard, unread], path).warnings
    assert lost.startswith("Fan 1: The recording of 1 reading is missing")
    assert empty == "Fan 2: The drive has no readings."
    assert "Spectrum, as-found" in pages_of(path)[1]


@pytest.mark.parametrize(
    "name", ["Вентилятор №2 Їґ", "Métier Łódź Şğ Đà Nẵng", "Αντλία", "{nb} **a** [b]c[/b] (d) \\ <i>"]
)
def test_names_print_as_typed_in_embedded_fonts(store, path, name):
    drive = save(store, unicodedata.normalize("NFD", name))
    measure(store, drive, 78.9)
    assert write_report(store, [drive], path).warnings == ()
    assert name in pages_of(path)[0]
    for font in PdfReader(path).pages[0]["/Resources"]["/Font"].values():
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_letters_that_cannot_print_are_shown_by_number_and_reported(store, path):
    report = write_report(store, [save(store, "泵 א 1")], path)
    assert "U+6CF5, U+05D0" in report.warnings[-1]
    text = " ".join(pages_of(path))
    assert "[U+6CF5] [U+05D0] 1" in text
    assert report.warnings[-1] in text


def test_text_longer_than_a_page_is_all_there(store, text_of):
    words = [f"w{number}x" for number in range(2000)]
    drive = save(store, "N" * 200, notes=" ".join(words))
    job = start(store, drive, "new-installation")
    job.write_note(0, " ".join(words).upper())
    printed = set(text_of(drive).split())
    assert printed >= {*words, *(word.upper() for word in words)}


def test_no_line_is_wider_than_its_column():
    document, words = Document("a4"), "Short words, then " + "W" * 90 + " and more"
    lines = document.wrap(Text(words), 30)
    assert max(document.measure(line.words, BODY) for line in lines) <= 30
    assert "".join(line.words for line in lines).replace(" ", "") == words.replace(" ", "")


def test_a_full_disk_leaves_the_old_report(store, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    drive = save(store)
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StoreError, match="disk is full"):
        write_report(store, [drive], path, replace=True)
    assert path.read_bytes() == b"old"
    assert [each.name for each in path.parent.iterdir() if each.is_file()] == [path.name]


def test_no_drives_are_refused(store, path):
    with pytest.raises(InputError, match="no drive"):
        write_report(store, [], path)


def test_a_site_has_a_summary_that_points_to_each_drive(store, path, cli):
    for name, frequency_hz in (("Fan 10", 60.0), ("Fan 2", 78.9)):
        measure(store, save(store, name, site="Besançon"), frequency_hz)
    save(store, "Elsewhere", site="North mill")
    record = cli("report", "fan 2", "--site", "besancon", "--output", path, "--json").record
    pages = pages_of(path)
    assert record == {"file": str(path), "drives": ["Fan 2", "Fan 10"], "pages": len(pages), "warnings": []}
    assert "2 drives: 1 in band, 1 in need of attention." in pages[0]
    assert "Result: In band" in pages[1]
    assert "Result: Loose" in pages[2]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    reader = PdfReader(path)
    targets = [link.get_object()["/Dest"][0] for link in reader.pages[0]["/Annots"]]
    assert targets == [page.indirect_reference for page in reader.pages[1:3]]


@pytest.mark.parametrize(
    ("options", "width_pt", "tension"),
    [
        ((), 595, "744 ±"),
        (("--units", "us"), 612, "167.3 ±"),
        (("--units", "us", "--paper", "A4"), 595, "lbf"),
    ],
)
def test_units_and_paper(store, path, cli, options, width_pt, tension):
    measure(store, save(store), 78.9)
    assert cli("report", "Fan 1", "--output", path, *options).code == 0
    assert round(PdfReader(path).pages[0].mediabox.width) == width_pt
    assert tension in pages_of(path)[0]


@pytest.mark.parametrize(
    ("arguments", "output", "advice"),
    [
        ((), "r.pdf", "--site"),
        (("Fan 1", "Fam 1"), "r.pdf", 'Did you mean "Fan 1"'),
        (("--site", "South"), "r.pdf", '"North mill"'),
        (("Fan 1",), "drives.xlsx", "must end in .pdf"),
        (("Fan 1",), "absent/r.pdf", "no such file or folder"),
    ],
)
def test_bad_requests_write_nothing(store, tmp_path, cli, arguments, output, advice):
    save(store, site="North mill")
    run = cli("report", *arguments, "--output", tmp_path / output)
    assert (run.code, run.out) == (2, "")
    assert advice in run.err
    assert not (tmp_path / output).exists()


def test_only_our_own_untouched_report_is_written_over_unasked(cli, store, path):
    save(store, "Fän")
    assert [cli("report", "Fän", "-o", path).code for _ in range(2)] == [0, 0]
    signed = path.read_bytes() + b"\n% A signature is added at the end\n%%EOF\n"
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(path)
    for theirs in (path.read_bytes(), signed, b"No PDF at all"):
        path.write_bytes(theirs)
        run = cli("report", "Fän", "-o", path)
        assert (run.code, "--replace" in run.err, path.read_bytes()) == (2, True, theirs)
    assert cli("report", "Fän", "-o", path, "--replace").code == 0


def test_a_voided_reading_is_told_and_decides_nothing(store, text_of):
    drive = save(store)
    measure(store, drive, 78.9)
    store.void_reading(measure(store, drive, 40), "Tapped the guard", technician="Shift B")
    text = text_of(drive)
    assert all(
        words in text for words in ("Result: In band", "1 reading was voided", "Shift B: Tapped the guard")
    )
    assert "LOOSE" not in text


@pytest.mark.parametrize("frequency_hz", [78.9, 60])
def test_one_tap_gets_no_firm_verdict(store, text_of, frequency_hz):
    store.add_reading(drive := save(store), one_tap(OMEGA, frequency_hz))
    text = text_of(drive, save(store, "Fan 2"))
    assert "Result: Unconfirmed" in text
    assert not any(words in text for words in ("In band", "1 in band", " OK ", "LOOSE", "Loose"))


@pytest.mark.parametrize("paper", list(Paper))
def test_an_ordinary_visit_fits_one_page_with_its_signatures(store, path, paper):
    drive = save(store, spec=V_SET, site="North mill", machine="Crusher", notes="Guard bolt replaced.")
    for stage, hz in (("as-found", 30), ("as-left", 36)):
        for number in (1, 2, 3):
            measure(store, drive, hz, stage=stage, belt_number=number, technician="Shift A")
    assert write_report(store, [drive], path, paper=paper).pages == 1
    assert "Accepted by" in pages_of(path)[0]


def test_a_visit_to_a_drive_with_a_layout_fits_one_page(store, path):
    spec = OMEGA.overlaid(DriveSpec.from_text({"layout": "0 0 36T; 410 0 56T; 200 -80 80 outside"}))
    drive = save(store, spec=spec)
    for hz in (70, 79):
        measure(store, drive, hz)
    assert write_report(store, [drive], path, paper=Paper.LETTER).pages == 1


def test_a_layout_is_drawn_to_scale_with_its_spans_numbered(store, path):
    layout = "0 0 100; 400 0 200; 400 300 100"
    drive = save(store, spec=DriveSpec.from_text({"mass": "0.2kg/m", "layout": layout}))
    write_report(store, [drive], path)
    places = {}
    PdfReader(path).pages[0].extract_text(
        visitor_text=lambda text, _, at, *__: places.setdefault(text.strip(), complex(*at[4:]))
    )
    across, up = places["P2"] - places["P1"], places["P3"] - places["P2"]
    assert up / across == pytest.approx(0.75j, abs=0.01)
    assert places["1"].imag < places["P1"].imag and places["2"].real > places["P2"].real
