"""Read a header by its parts, as in "Start_Terminal", "vertrektijd" or "起點站名"."""

import re
from functools import lru_cache

_PARTS = {
    "start": "start starting begin origin originating from departure departing depart departs dep "
    "first vertrek van abfahrt abfahrts von anfang anfangs départ début origine salida origen "
    "inicio 起 起始 起點 起点 始發 始发 出發 出发 發車 发车 開車 開始 开始 首",
    "end": "end ending finish destination dest to arrival arriving arrive arrives arr last final "
    "eind einde aankomst naar bestemming ankunft ankunfts nach ziel ende arrivée arrivee fin "
    "llegada destino 迄 訖 讫 終 终 終點 终点 到達 到达 抵達 抵达 到站 結束 结束 目的 末",
    "place": "place stop station terminal terminus location loc point node timepoint stand "
    "locatie halte plaats punt ort haltestelle arrêt arret lieu parada lugar estación "
    "站 站牌 站位 站點 站点 場站 场站 車站 车站 地 地點 地点 點 点",
    "time": "time tijd zeit heure temps hora tiempo 時間 时间 時刻 时刻",
    "travel": "run running deadhead 空駛 空驶 travel driving drive reis rij fahr parcours trajet "
    "viaje recorrido "
    "行駛 行驶 單程 单程 行車 行车 運行 运行 旅行",
    "duration": "duration minutes mins 分鐘 分钟 duur dauer durée duree duración",
    "distance": "distance dist afstand entfernung distanz distancia 里程 距離 距离",
    "route": "route line lijn linie linien ligne línea linea ruta 路線 路线 线路",
    "trip": "trip journey rit fahrt course 班次 車次 车次",
    "block": "block omloop umlauf",
    "duty": "duty diagram working 勤務 勤务 任務 任务",
    "vehicle": "vehicle veh bus voertuig fahrzeug véhicule vehículo 車輛 车辆 公車 公交 巴士 配車 配车",
    "plate": "plate licence license registration reg kenteken kennzeichen matrícula "
    "車牌 车牌 牌照 車號 车号",
    "outward": "out outward outbound heen hin aller ida 去程 往程",
    "return": "return returning back inbound terug rück retour vuelta 回程 返程 折返",
    "headway": "headway frequency interval 班距 間隔 间隔",
    "type": "type category",
    "most": "max maximum maximale 最長 最长",
    "least": "min minimum minimale 最短",
    "day": "day",
    "offset": "offset shift",
    "": "id uid code name no nr num number short of at scheduled sched planned timetabled public "
    "base basic normal standard default current assigned 基本 標準 标准 現行 现行 號 号 號碼 号码 "
    "nummer naam geplande de du d nom numéro número nombre zh tw "
    "名 名稱 名称 代碼 代码 代號 編號 编号 表定 預計 预计 預定 预定 計畫 计划",
}
_MEANINGS = {word: meaning for meaning, words in _PARTS.items() for word in words.split()}
_PART = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))
_LONGEST_HEADER = 40
_WHOLES = {
    "start": "start, start trip",
    "end": "end, end trip",
    "startplace": "start place, start place trip, start place route",
    "endplace": "end place, end place trip, end place route",
    "starttime": "start time, start time trip, start time place",
    "endtime": "end time, end time trip, end time place",
    "runtime": "travel time, trip time, trip travel time, duration, trip duration, travel duration",
    "maxruntime": "most travel time, most duration",
    "minruntime": "least travel time, least duration",
    "distance": "distance, trip distance, route distance, travel distance",
    "route": "route, vehicle route",
    "trip": "trip",
    "block": "block, vehicle block, vehicle duty",
    "duty": "duty",
    "headway": "headway, headway time, headway duration, headway start, headway start time, "
    "headway trip",
    "returndeparture": "return start, return start time, return start trip, return start time trip",
    "returnarrival": "return end, return end time, return end trip, return end time trip",
    "vehicleid": "vehicle, plate, vehicle plate",
    "vehicletype": "vehicle type",
    "dayoffset": "day offset, start day offset",
}
"""For a word of the vocabulary, the sets of parts that mean the same, in any order."""
_WORDS = {
    frozenset(parts.split()): word for word, sets in _WHOLES.items() for parts in sets.split(",")
}


@lru_cache(maxsize=4096)
def composed(word: str) -> str | None:
    """Return the known word that a squashed header means, if all its parts are known."""
    # The way out is the trip itself, so it adds nothing to what a header means.
    return _WORDS.get(parts_of(word) - {"outward"})


def parts_of(word: str) -> frozenset[str]:
    """Return the meanings of a squashed header's parts. There are none unless all are known."""
    meanings = _meanings(word) if len(word) <= _LONGEST_HEADER else None
    return meanings - {""} if meanings else frozenset()


@lru_cache(maxsize=4096)
def _meanings(word: str) -> frozenset[str] | None:
    if not word:
        return frozenset()
    longest = _PART.match(word)
    for cut in range(longest.end() if longest else 0, 0, -1):
        if word[:cut] in _MEANINGS and (rest := _meanings(word[cut:])) is not None:
            return rest | {_MEANINGS[word[:cut]]}
    return None
