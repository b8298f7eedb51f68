"""What columns are called, and how cells say yes and no.

The languages are English, Italian, Spanish, Portuguese, French, Indonesian, Turkish and Chinese.
Names are written in small letters with no accents, spaces, signs or little words: "Profondità del
substrato" is "profonditasubstrato".
"""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(first: str, second: str) -> str:
    """Each word of one list with each of the other, in both orders."""
    return " " + " ".join(f"{a}{b} {b}{a}" for a in first.split() for b in second.split())


_FREQUENCY = (
    "frequency freq frequenza frecuencia frequence frekuensi frek frequencia frekans frekansi 频率"
)
_PERIOD = "period periodo periode perioda periyot periyod periyodu 周期"
_RESONANT = (
    "fundamental resonance resonant natural dominant predominant peak site fondamentale risonanza "
    "picco dominante predominante resonancia pico propre pic dominan alami resonansi puncak "
    "ressonancia hakim baskin dogal temel rezonans pik zeminhakim 卓越 场地卓越 峰值 共振 固有 基本"
)
_AMPLITUDE = (
    "amplitude ampiezza amplitud amplitudo amplification amplificazione amplificacion amplifikasi "
    "amplificacao buyutme buyutmesi zeminbuyutmesi genlik genligi 振幅 幅值 放大系数 放大倍数"
)
_THICKNESS = "thickness thick spessore espesor epaisseur ketebalan tebal espessura kalinlik 厚度"
_DEPTH = "depth profondita profundidad profondeur kedalaman profundidade derinlik 深度"
_SEDIMENT = (
    "sediment sediments sedimenti sedimento sedimentos sedimen soil cover copertura "
    "coltre lapisansedimen 覆盖层 沉积层"
)
_BEDROCK = (
    "bedrock basement rock substrato substratum basamento roca socle batuandasar anakaya 基岩"
)
_DEVIATION = (
    "error err errore erreur sd std stdev stddev sigma uncertainty incertezza incertitude "
    "desviacion erro desvio incerteza hata sapma 误差 标准差"
)
_START = "start begin inizio inicio debut mulai started starting comienzo awal baslangic baslama"
_END = (
    "end stop finish ended ending stopped finished fine fin final termine termino fim selesai "
    "akhir bitis"
)
_TIME = "time datetime ora hora heure waktu jam orario horario pukul saat saati zaman zamani"
_DATE = "date data fecha tanggal tgl tarih tarihi"
_DURATION = "duration dur durata duracion duracao duree durasi lama sure suresi"
_RECORDING = (
    "recording record rec measurement acquisition registrazione misura acquisizione registro "
    "medicion medicao enregistrement mesure rekaman perekaman pengukuran kayit olcum"
)
_FILE = "file fichier archivo fichero berkas arquivo ficheiro dosya 文件"

#: Names that leave no doubt.
SURE = {
    "lon": _set(
        "lon long lng longitude longitud longitudine bujur bt bb bujurtimur bujurbarat stlo boylam "
        "经度 东经 longtitude longitute longitide longitiude logitude longitudes longditude"
    ),
    "lat": _set(
        "lat latitude latitud latitudine lintang ls lu lintangselatan lintangutara stla enlem "
        "纬度 北纬 lattitude latitute lattitute latitide latidude latitiude latitudes"
    ),
    "x": _set("x easting eastings east est este timur utme xcoord coordx xutm utmx leste 东坐标"),
    "y": _set("y northing northings north nord norte utara utmn ycoord coordy yutm utmy 北坐标"),
    "file": _set(
        f"{_FILE} files filename filenames filepath path recording recordings percorso ruta chemin "
        "registrazione enregistrement rekaman inputdata dosyaadi 文件名"
        + _pairs(_FILE, "hv hvsr data curve record recording mseed nome nombre nom nama input")
    ),
    "f0": _set(
        f"f0 fo fpeak fdom fres 主频 基频 {_FREQUENCY}" + _pairs(f"f f0 {_FREQUENCY}", _RESONANT)
    ),
    "t0": _set(f"t0 tdom tsite {_PERIOD}" + _pairs(f"t t0 {_PERIOD}", _RESONANT)),
    "a0": _set(
        f"a0 ao amp ampl apeak {_AMPLITUDE}"
        + _pairs(f"amp {_AMPLITUDE}", "peak picco pico pic puncak pik 峰值 f0")
        + _pairs(f"amp {_AMPLITUDE}", "factor fattore facteur faktor fator faktoru katsayisi")
    ),
    "f0_error": _set("df0 sigmaf" + _pairs(f"f0 fo {_FREQUENCY}", _DEVIATION)),
    "azimuth": _set("azimuth azimut acimut azimute 方位角"),
    "fmin": _set("fmin"),
    "fmax": _set("fmax"),
    "elevation": _set(
        "elevation elev ele altitude alt quota altitudine elevazione cota altitud elevacion "
        "elevasi ketinggian stel elevacao rakim yukseklik 高程 海拔"
    ),
    "thickness": _set(_THICKNESS + _pairs(_THICKNESS, _SEDIMENT) + _pairs(_DEPTH, _BEDROCK)),
    "vs30": _set("vs30"),
    "orientation": _set(
        "orientation orientamento orientazione orientacion orientasi sensorazimuth northrot "
        "sensororientation"
    ),
    "components": _set("components componenti componentes composantes komponen channelorder"),
    "rate": _set(
        "rate samplerate samplingrate sps 采样率"
        + _pairs(_FREQUENCY, "sampling sample campionamento muestreo echantillonnage")
        + _pairs(_FREQUENCY, "amostragem ornekleme 采样")
    ),
    "start": _set(f"{_START} 开始 开始时间 起始时间" + _pairs(_START, _TIME)),
    "end": _set(f"{_END} 结束 结束时间" + _pairs(_END, _TIME)),
    "duration": _set(
        f"{_DURATION} minutes minuti minutos menit 时长 记录时长 持续时间"
        + _pairs(_RECORDING, "length lunghezza")
        + _pairs(f"{_TIME} tempo tiempo length", "min mins minutes minuti minutos menit")
    ),
    "reference": _set(
        "reference riferimento referencia referensi referencesite referencestation isreference"
    ),
    "exclude": _set(
        "exclude excluded escludi escluso excluir excluido exclure exclu kecualikan haric 排除"
    ),
    "event": _set(
        "event eventid eventname earthquake evento evenement terremoto sismo seisme gempa"
    ),
    "event_start": _set("eventstart"),
    "event_end": _set("eventend"),
}

#: Short names that count only when alone, in a column of numbers.
SHORT = {
    "x": _set("e"),
    "y": _set("n"),
    "f0": _set("f fn fr fp"),
    "t0": _set("t to ts tg"),
    "a0": _set("a hv hvsr"),
    "elevation": _set("z height altura"),
}

#: Names that as often mean something else. They are asked about, and not used.
DOUBTFUL = {
    "thickness": _set(f"h {_DEPTH}"),
    "f0_error": _set(_DEVIATION),
    "f0": _set("peak picco pico pic puncak pik"),
}

#: Columns that only complete others.
PARTS = {
    "date": _set(f"{_DATE} acqdate day giorno dia jour 日期" + _pairs(_DATE, _START)),
    "end_date": _set("结束日期" + _pairs(_DATE, _END)),
    "time": _set(f"{_TIME} timestamp 时间" + _pairs(_DATE, _TIME)),
    "timezone": _set(
        "timezone tz tzone utcoffset gmtoffset offsetutc fusoorario fusohorario zonahoraria "
        "husohorario fuseauhoraire zonawaktu saatdilimi 时区"
    ),
    "zone": _set("zone utmzone zoneutm zona zonautm fuso huso fuseau fusoutm husoutm dilim"),
    "wkt": _set("wkt geometry geom wktgeom"),
}

#: In the title of a column that holds both coordinates.
POSITION = _set(
    "coord coords coordinate coordinates coordinata coordenada coordenadas coordonnees koordinat "
    "koordinatlar position posizione posicion posicao posisi konum location lokasi ubicacion "
    "localizacao gps utm wgs84 坐标 经纬度 位置"
)

#: The columns of a field log, and words that change nothing beside their names.
TIME_ROLES = _set("start end duration date end_date time timezone")
TIME_WORDS = _set(
    f"{_RECORDING} {_TIME} and e y et utc gmt hh mm ss hhmm hhmmss dd gg jj yy yyyy aa aaaa "
    "yyyymmdd 24h iso"
)

DURATION_UNITS_S = {
    name: seconds
    for seconds, names in {
        1: "s ss sec secs second seconds secondi seg segundos secondes detik sn saniye 秒",
        60: "m mm mn min mins minute minutes minuti minutos menit mnt dk dakika 分 分钟",
        3600: "h hh hr hrs hour hours ore horas heures jam saat 小时",
        86_400: "day days",
    }.items()
    for name in names.split()
}

#: An id column is named with these words alone. The lowest rank among its words is its own.
ID_WORDS = (
    _set(
        "station stations sta stn stazione estacion stasiun site sito sitio stationid siteid "
        "stationname sitename stationcode sitecode estacao istasyon "
        "测点 台站 站点 测站 测点编号 测点名称 测点号 台站名 台站名称 站名 点号 点名"
    ),
    _set(
        "name nome nombre nom nama code codice codigo kode sigla label point punto titik "
        "misura mesure medicion measurement pengukuran id identifier pointid ponto medicao "
        "nokta noktasi olcum adi kod kodu 名称"
    ),
    _set(
        "location lokasi no nr num number numero nomor feature fid objectid borehole well "
        "sondaggio 编号 序号"
    ),
)

LITTLE_WORDS = _set("of to the at de di del della dei du des d la l al ke do da")

#: Beside a name, these change nothing.
NEUTRAL_WORDS = _set(
    "in hv hvsr value mean median average avg medio media moyenne measured observed obs misurato "
    "medido masw dem dtm srtm gps gnss ground surface asl amsl msl slm snm dpl s l a n "
    "wgs wgs84 84 etrs89 utm decimal dec dms coord coords coordinate coordinates coordinata "
    "coordenada coordonnee koordinat station site point utc gmt nilai"
)

#: Beside a name, these make it something else.
OTHER_WORDS = _set(
    f"{_DEVIATION} min max minimum maximum low high lower upper diff delta ln log log10 sigmaln "
    "var variance cov cv q quality ref source law class type flag method p05 p95 ci range band "
    "count windows reliable clear note notes comment input accuracy precision unit units "
    "percent pct bedrock base top water event epicentre epicenter sec seconds minutes "
    "second secondary 2nd secondo secondario segundo secundario secondaire kedua "
    "ikinci confidence probability"
)

#: Things other than the ground that have a frequency or a period.
NOT_THE_GROUND = _set(
    "sensor sensore geophone geofono instrument corner cutoff filter nyquist building edificio "
    "structure recording record acquisition sampling sample duration return ritorno retorno "
    "amostragem ornekleme bina yapi acquisizione adquisicion aquisicao camp samp samples sampl"
)

NEGATIVE_HEMISPHERE = {
    "lat": _set("s south sud sur selatan ls"),
    "lon": _set("w o west ovest oeste ouest barat bb"),
}
NORTH_OR_EAST = _set("n e north east nord norte est este utara timur lu bt")

#: With what spreadsheets write for true and false.
YES = _set(
    "yes y true t 1 x ok si s oui ya sim evet 是 vero verdadero verdadeiro vrai benar dogru wahr "
    "ref reference exclude excluded accepted"
)
NO = _set("no n false f 0 non tidak nao hayir 否 falso faux salah yanlis falsch")

#: The columns that only a picks file has.
PICKS = {
    "measurement": _set("measurement misura mesure medicion medicao pengukuran olcum"),
    "fmin": _set("fmin" + _pairs("freq frequency", "min minimum")),
    "fmax": _set("fmax" + _pairs("freq frequency", "max maximum")),
    "drop": _set("drop dropped"),
    "restore": _set("restore restored"),
    "no_peak": _set(
        "nopeak flat nessunpicco senzapicco sinpico sempico sanspic tanpapuncak pikyok 无峰"
    ),
    "accepted": _set("accepted accept accettato aceptado aceito accepte diterima kabul 接受"),
    "note": _set("note notes nota notas comment comments remark remarks remarque catatan 备注"),
}
