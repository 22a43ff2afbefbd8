"""Real towns, at about their centres: id, name, latitude, longitude, and the name in Chinese."""

from vsp_core.model.timetable import Place

CHIAYI = (
    Place("Chiayi", "Chiayi", 23.4791, 120.4412, is_depot=True, name_zh="嘉義"),
    Place("Minxiong", "Minxiong", 23.5551, 120.4315, name_zh="民雄"),
    Place("Shuishang", "Shuishang", 23.4339, 120.3996, name_zh="水上"),
    Place("Zhongpu", "Zhongpu", 23.4251, 120.5230, name_zh="中埔"),
    Place("Taibao", "Taibao", 23.4595, 120.3329, name_zh="太保"),
    Place("Xingang", "Xingang", 23.5518, 120.3477, name_zh="新港"),
    Place("Zhuqi", "Zhuqi", 23.5231, 120.5513, name_zh="竹崎"),
    Place("Fanlu", "Fanlu", 23.4652, 120.5551, name_zh="番路"),
    Place("Lantan", "Lantan", 23.4690, 120.4850, name_zh="蘭潭"),
    Place("Jiabei", "Jiabei", 23.4999, 120.4485, name_zh="嘉北"),
    Place("Nanjing", "Nanjing", 23.4134, 120.3866, name_zh="南靖"),
    Place("Hemu", "Hemu", 23.4480, 120.4680, name_zh="和睦"),
)
YUNLIN = (
    Place("Douliu", "Douliu", 23.7118, 120.5412, is_depot=True, name_zh="斗六"),
    Place("Huwei", "Huwei", 23.7082, 120.4337, is_depot=True, name_zh="虎尾"),
    Place("Beigang", "Beigang", 23.5755, 120.3025, is_depot=True, name_zh="北港"),
    Place("Xiluo", "Xiluo", 23.7980, 120.4658, name_zh="西螺"),
    Place("Gukeng", "Gukeng", 23.6426, 120.5620, name_zh="古坑"),
    Place("Linnei", "Linnei", 23.7587, 120.6155, name_zh="林內"),
    Place("Baozhong", "Baozhong", 23.6943, 120.3105, name_zh="褒忠"),
    Place("Kouhu", "Kouhu", 23.5852, 120.1856, name_zh="口湖"),
    Place("Dounan", "Dounan", 23.6797, 120.4791, name_zh="斗南"),
    Place("Sihu", "Sihu", 23.6377, 120.2257, name_zh="四湖"),
)
YILAN = (
    Place("Yilan", "Yilan", 24.7546, 121.7580, name_zh="宜蘭"),
    Place("Luodong", "Luodong", 24.6779, 121.7746, name_zh="羅東"),
    Place("Jiaoxi", "Jiaoxi", 24.8270, 121.7753, name_zh="礁溪"),
    Place("Toucheng", "Toucheng", 24.8590, 121.8226, name_zh="頭城"),
    Place("Wujie", "Wujie", 24.6846, 121.7983, name_zh="五結"),
    Place("Dongshan", "Dongshan", 24.6364, 121.7921, name_zh="冬山"),
    Place("Suao", "Su'ao", 24.5952, 121.8514, name_zh="蘇澳"),
    Place("Yuanshan", "Yuanshan", 24.7459, 121.7217, name_zh="員山"),
    Place("Sanxing", "Sanxing", 24.6670, 121.6530, name_zh="三星"),
)
