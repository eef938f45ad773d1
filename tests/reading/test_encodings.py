"""Text in an old code page is read without a question."""

import pytest

import hybrid

NAMES = {
    "cp949": ["조립", "검사", "포장"],
    "cp1254": ["Gövde montajı", "Vidaları sık", "Işık kontrolü", "Düğme dikişi"],
    "cp1256": ["تثبيت المحرك", "ربط البراغي", "فحص الجودة", "تغليف المنتج", "لحام", "قص"],
    "cp1255": ["הרכבת מנוע", "הידוק ברגים", "בדיקת איכות", "אריזה", "ריתוך", "צביעה"],
    "cp1253": ["Τοποθέτηση πλαισίου", "Βίδωμα", "Έλεγχος ποιότητας", "Συσκευασία", "ΚΟΠΗ", "ραφή"],
    "cp874": ["ประกอบโครง", "ขันสกรู", "ตรวจสอบคุณภาพ", "บรรจุกล่อง", "เชื่อม", "ตัด"],
    "cp1251": ["Установка рамы", "затяжка болтов", "Контроль качества", "УПАКОВКА ИЗДЕЛИЯ", "сварка", "Резка"],
    "mac_roman": ["Inspección", "Señal", "Gehäuse prüfen", "Contrôle qualité", "Batería", "Lámpara", "Größe", "Pièce"],
    "cp1252": ["Inspección", "Señal", "Gehäuse prüfen", "Contrôle de l’axe", "Operator’s check", "pick–place", "Ø 8"],
    "cp1250": ["Montáž rámu", "Utažení šroubů", "Kontrola jakości", "Svařování dílů"],
}


def written(tmp_path, names, encoding):
    rows = "".join(f"{k},{name},{5 + 3 * k}\n" for k, name in enumerate(names, 1))
    (path := tmp_path / "line.csv").write_bytes(f"task,name,time\n{rows}".encode(encoding))
    return path


@pytest.mark.parametrize("encoding", NAMES)
def test_the_code_page_is_found(tmp_path, encoding):
    line = hybrid.read(written(tmp_path, NAMES[encoding], encoding))
    assert [task.name for task in line.tasks] == NAMES[encoding]


def test_a_given_encoding_comes_first_and_is_stated(tmp_path):
    found = hybrid.inspect(written(tmp_path, ["Ø 8"], "cp1252"), encoding="cp1252")
    assert (found.line.tasks[0].name, "read as cp1252" in found.summary()) == ("Ø 8", True)
