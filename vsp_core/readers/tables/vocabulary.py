"""The words by which tables, columns and units are known. In each list, the likeliest comes first."""

import re
import unicodedata
from functools import lru_cache

TABLE_COLUMNS = {
    "trips": "trip_id route origin destination departure arrival duration_minutes distance_km "
    "current_duty importance layover_minutes vehicle_type via direction estimated "
    "overrun_minutes spread_minutes delay_estimated actual_departure actual_arrival "
    "arrival_estimated current_pull_out current_pull_in activity day_offset headsign trip_revenue "
    "half_day headway_minutes last_departure return_departure return_arrival stop stop_sequence",
    "places": "place_id name name_zh lat lon is_depot capacity is_relief",
    "deadheads": "origin destination duration_minutes distance_km estimated distance_estimated",
    "routes": "route origin destination duration_minutes distance_km importance revenue "
    "group depot",
    "vehicle_types": "vehicle_type available cost_factor max_km",
    "observed": "trip_id actual_departure actual_arrival service_date scheduled_start "
    "first_stop last_stop performed_as schedule_relationship",
    "links": "from_trip to_trip kind",
}
"""A deadhead's `minutes` is another word for `duration_minutes`."""

OF_WHOLE_ROUTES = {"revenue", "group", "depot"}
"""The columns of a routes table that fill no blanks of trips, and so also serve beside a feed."""

TABLE_TITLES = {
    "trips": "trips trip timetable schedule 班次 時刻表 时刻表 班表",
    "places": "places stops stations depots garages terminals locations 地點 場站 站點 场站 站点",
    "deadheads": "deadheads deadhead deadruns emptyruns 空駛 空驶 空駛時間 回送",
    "routes": "routes lines 路線 路线 线路",
    "vehicle_types": "vehicletypes vehicles fleet 車種 車型 车型",
    "observed": "observed observations actuals tripsperformed 實際時間 實際班次 实际时间",
    "links": "links 接續",
}

BAND_WORDS = "period timeperiod band timeband hours 時段 时段 營運時間 运营时间"
"""These head departures only if their cells are spans of time, such as 06:00-09:00."""

COLUMN_WORDS = {
    "trip_id": "tripid tripidscheduled tripidperformed "
    "trip tripno tripnumber tripnr tripcode journey journeyid journeyno id no "
    "班次編號 班次编号 班次代碼 班次號 班次号 班次 車次 车次 編號 编号 序號 序号 便番号 便名 便",
    "route": "route line routename linename routeshortname routeno routenumber lineno linenumber "
    "routeid lineid lineabbr routecode busroute busline service serviceno "
    "路線名稱 路线名称 线路名称 路線名 路線 路线 线路 路線編號 路线编号 路線代碼 系統 系統名 "
    "subroutename subrouteuid subrouteid sign",
    "origin": "origin from fromstop fromplace fromlocation fromstation originstop originstation startstop "
    "startplace startlocation startpoint startstation departurestop departurestation "
    "departureplace departsfrom firststop start departure "
    "起站 起點 起点 起點站 起点站 起始站 始發站 始发站 出發站 出发站 發車站 发车站 出發地 出发地 "
    "起站名稱 始発 出発地 発地",
    "destination": "destination to tostop toplace tolocation tostation destinationstop dest "
    "destinationstation "
    "endstop endplace endlocation endpoint endstation arrivalstop arrivalstation arrivalplace "
    "laststop terminus end arrival "
    "迄站 訖站 讫站 迄點 終點 终点 終點站 终点站 終站 终站 到達站 到达站 目的地 迄站名稱 終着 到着地 行先",
    "departure": "departure departuretime deptime dep depart departs departtime starttime fromtime "
    "leave leaves start from time "
    "發車時間 发车时间 發車時刻 发车时刻 出發時間 出发时间 開車時間 開始時間 开始时间 發車 发车 出發 "
    "発車時刻 出発時刻 出発 "
    + BAND_WORDS
    + " firstbus firstdeparture 首班 首班車 首班车 頭班 頭班車",
    "arrival": "arrival arrivaltime arrtime arr arrive arrives arrivetime endtime totime "
    "finishtime finish end to "
    "到站時間 到站时间 到達時間 到达时间 抵達時間 抵达时间 到站時刻 結束時間 结束时间 到站 到達 抵達 "
    "到着時刻 到着",
    "duration_minutes": "durationminutes minutes duration runtime runningtime traveltime triptime "
    "journeytime deadheadminutes deadheadtime drivetime mins min time length triplength "
    "行駛時間 行驶时间 行車時間 行车时间 車程 车程 運行時間 运行时间 空駛時間 空驶时间 所要時間 "
    "分鐘 分钟 時間 时间 maxruntime minruntime",
    "distance_km": "distancekm distance dist km kms kilometres kilometers length triplength "
    "routelength tripdistance mileage miles metres meters "
    "里程 里程數 里程数 營運里程 行駛里程 行驶里程 距離 距离 公里 公里數 公里数",
    # Where both are given, a duty is the driver's, so the words for a bus come first.
    "current_duty": "currentduty 現行勤務 现行勤务 block blockid blockno blocknum blocknumber "
    "currentblock runningboard vehicleid busno busnumber busid 車號 车号 車輛編號 车辆编号 "
    "fleetno fleetnumber "
    "vehicle bus duty dutyid dutyno dutynumber 勤務 勤务 勤務編號 勤务编号 仕業",
    "importance": "importance routeimportance 重要性 路線重要性 重要度",
    "layover_minutes": "layoverminutes layover minlayover minimumlayover layovertime recovery "
    "recoverytime 休息時間 休息时间 整備時間 停站時間",
    "vehicle_type": "vehicletype bustype vehicletypes 車種 车种 車型 车型 車輛類型 车辆类型",
    "via": "via 經由 经由 行經 途經 途经 経由",
    "direction": "direction directionid directionname dir 方向 去返程 往返",
    "estimated": "estimated 估計 估计",
    "distance_estimated": "distanceestimated",
    "overrun_minutes": "overrunminutes overrun meanoverrun 平均延誤",
    "spread_minutes": "spreadminutes spread 延誤標準差",
    "delay_estimated": "delayestimated",
    "actual_departure": "actualdeparture actualdeparturetime actualtripstart actualstart "
    "actualstarttime observeddeparture 實際發車時間 實際發車 實際出發時間 实际发车时间",
    "actual_arrival": "actualarrival actualarrivaltime actualtripend actualend actualendtime "
    "observedarrival 實際到站時間 實際到站 實際抵達時間 實際到達時間 实际到站时间",
    "service_date": "servicedate",
    "scheduled_start": "scheduletripstart",
    "first_stop": "tripstartstopid",
    "last_stop": "tripendstopid",
    "performed_as": "triptype",
    "schedule_relationship": "schedulerelationship",
    "arrival_estimated": "arrivalestimated",
    "current_pull_out": "currentpullout",
    "current_pull_in": "currentpullin",
    "activity": "activity activitytype eventtype event triptype tripkind tasktype task type kind "
    "activiteit fahrtart 作業類型 班次類型 班次類別 類型 類別 类型 "
    "deadhead nonrevenue inservice 空駛",
    "day_offset": "dayoffset 跨日",
    "headsign": "headsign tripheadsign destinationsign destinationdisplay destinationblind "
    "destinationtext blind towards 車頭顯示 車頭牌 方向牌 路線牌 目的地顯示 開往 "
    "车头显示 车头牌 开往 方向幕 行先表示",
    "revenue": "revenue dailyrevenue revenueperday routerevenue totalrevenue income dailyincome "
    "faresandsubsidy 營收 每日營收 日營收 單日營收 路線營收 營業收入 營運收入 收入 每日收入 日收入 "
    "营收 日营收 营业收入 运营收入",
    # In an export, a trip's "Revenue" may only say that it is no deadhead.
    "trip_revenue": "triprevenue 班次營收",
    "half_day": "ampm 上下午 上午下午",
    "headway_minutes": "headwayminutes headway frequency freq every interval takt 班距 班次間隔 "
    "班次间隔 間隔 间隔 間距 间距 頻率 频率",
    "last_departure": "lastdeparture lastbus until till 末班 末班車 末班车",
    "return_departure": "returndeparture",
    "return_arrival": "returnarrival",
    "stop": "stopname stop stationname station timepoint timingpoint location place stopid "
    "stopcode haltestelle halte parada arrêt 站名 站牌名稱 站牌 停靠站 站點 站点 車站 车站 停留所",
    "stop_sequence": "stopsequence sequence seq stoporder order 站序 順序 顺序",
    "group": "group routegroup linegroup interlinegroup 路線群組 群組 路線組 組別 线路组 组别",
    "depot": "depot depots garage garages depotid homedepot 所屬場站 場站 調度站 車庫 所属场站 场站 车库",
    "from_trip": "fromtrip fromtripid 前班次 前一班次",
    "to_trip": "totrip totripid 後班次 下一班次",
    "kind": "kind linkkind linktype type 種類 類型",
    "name_zh": "namezh namezhtw chinesename 中文名稱 中文站名",
    "place_id": "placeid stopid stationid locationid depotid id code stopcode place stop station "
    "location terminal 場站代碼 場站編號 站點代碼 站點編號 地點代碼 站代碼 代碼 代码 編號 编号 "
    "地點 地点 場站 场站 站點 站点",
    "name": "name placename stopname stationname depotname 名稱 名称 站名 場站名稱 站點名稱 地點名稱",
    "lat": "lat latitude stoplat 緯度 纬度",
    "lon": "lon lng long longitude stoplon 經度 经度 経度",
    "is_depot": "isdepot depot garage isgarage 是否為場站 是否場站 是否为场站 車庫 车库 調度站 場站 场站",
    "is_relief": "isrelief relief reliefpoint reliefplace 是否為換班點 換班點 换班点 交接點",
    "capacity": "capacity maxbuses spaces 容量 車位 车位 車位數 停車位",
    "available": "available count number quantity 可用數量 可用車輛數 數量 数量",
    "cost_factor": "costfactor factor 成本係數 成本系数",
    "max_km": "maxkm range 續航里程 续航里程 最大里程",
}

PAIRED_WORDS = dict.fromkeys(["time", "時間", "时间", "時刻"], ("departuretime", "arrivaltime"))
"""What a header means the first and the second time, if it comes twice."""
PAIRED_WORDS |= dict.fromkeys(
    ["stop", "place", "location", "station", "站名", "地點", "地点"], ("origin", "destination")
)

_MILE = 1.609344
KM_PER_UNIT = (
    dict.fromkeys(["km", "kms", "kilometres", "kilometers", "公里", "千米"], 1.0)
    | dict.fromkeys(["m", "metres", "meters", "metre", "meter", "公尺", "米"], 0.001)
    | dict.fromkeys(["mi", "mile", "miles", "英里"], _MILE)
    | dict.fromkeys(["ft", "feet"], _MILE / 5280)
)
MINUTES_PER_UNIT = (
    dict.fromkeys(["min", "mins", "minute", "minutes", "m", "分鐘", "分钟", "分"], 1.0)
    | dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "小時", "小时"], 60.0)
    | dict.fromkeys(["s", "sec", "secs", "seconds", "秒"], 1 / 60)
)
_UNITS = "|".join(sorted(KM_PER_UNIT | MINUTES_PER_UNIT, key=len, reverse=True))

WAY_OUT = {"outbound", "outward", "去程", "往程", "上行", "northbound", "eastbound"}
WAY_BACK = {"inbound", "return", "返程", "回程", "下行", "southbound", "westbound"}
LABEL_HEADER = re.compile(
    r"(run|duty|driver|crew|shift|train|roster|roundtrip|platform|bay|gate|fare|price|seat|stop"
    r"|passenger|pax|boarding|load|capacity)s?(no|nr|num|number|id|code|count)?"
    r"|(駕駛員?|驾驶员?|司機|司机|班別|班别|趟次|月台|票價|票价|座位|站數|站数|人數|人数|載客|载客)"
    r"(編號|编号|代號|代号|[號号數数])?"
)
"""Squashed headers whose numbers name or count something, and are never times or headways."""
DRIVER = re.compile(r"driver|crew|駕駛|驾驶|司機|司机", re.IGNORECASE)

YES = {"1", "1.0", "true", "yes", "y", "x", "v", "✓", "✔", "是", "有", "○"}
NO = {"", "0", "0.0", "false", "no", "n", "-", "否", "無", "无"}
NO_VALUE = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "null", "none", "nan"}
"""Only where a number or a time belongs. As an id, `NA` is an id."""

TOTAL = re.compile(r"((grand|sub) ?)?totals?\b|sum\b|[合總总小共][計计]|總和", re.IGNORECASE)
NOTE = re.compile(r"[#*※]|(notes?|source|remarks?)\b|備?[註注]|资料|資料", re.IGNORECASE)
DAY_TYPE_HEADERS = "daytype day days dayofweek date serviceid servicename serviceday calendar "
DAY_TYPE_HEADERS += (
    "operatingday operatingdays 日別 日别 日期 平假日 星期 營運日 行駛日 班表別 曜日"
)
DAY_TYPE_VALUE = re.compile(
    r"week ?(day|end)s?|wkdy|holidays?|school ?days?|daily"
    r"|\b(mon|tue|tues|wed|wednes|thu|thurs|fri|sat|satur|sun)(days?)?\b"
    r"|平日|假日|每日|休日|工作日|[週周][一二三四五六日末]|星期|[土日]曜",
    re.IGNORECASE,
)


_FILLER = re.compile(
    r"^(scheduled|sched|planned|timetabled|表定|預計|预计|預定|预定|計畫|计划)|(id|name|code|名稱|名称|代碼)$"
)


def is_total(text: str) -> bool:
    return bool(TOTAL.fullmatch(text.rstrip(":：")))


def without_filler(word: str) -> str:
    """Return a squashed header without the words that add nothing, as in "Scheduled departure"."""
    return _FILLER.sub("", word)


def squash(text: str) -> str:
    """Return a word without its case, its spaces or its punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def spellings(header: str) -> tuple[str, ...]:
    """Return a header whole, then without its unit or bracketed remark, then in each language."""
    text = unicodedata.normalize("NFKC", header).casefold()
    bare = re.sub(r"[(\[].*?[)\]]", " ", text)
    bare = re.sub(rf"(?<=.)([\W_]+in)?([\W_]+|(?<![a-z]))({_UNITS})\W*$", "", bare)
    halves = re.sub(r"[^\0-\x7f]", "", bare), re.sub(r"[\0-\x7f]", "", bare)
    return tuple(dict.fromkeys(filter(None, map(squash, (text, bare, *halves)))))


def unit_in(header: str, units: dict[str, float]) -> float | None:
    """Return the factor of the last unit that a header names."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header)).casefold()
    found = re.findall(rf"(?<![a-z'’])(?:{_UNITS})(?![a-z])", spaced)
    return next((units[word] for word in reversed(found) if word in units), None)
